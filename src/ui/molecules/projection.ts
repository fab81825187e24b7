// Turning a molecule, and flattening it onto the screen.

/** The rows are the screen's axes: right, down, and towards the viewer. */
export type Turn = readonly [number[], number[], number[]];

export interface Point {
  x: number;
  y: number;
  depth: number;
}

export const UNTURNED: Turn = [
  [1, 0, 0],
  [0, -1, 0],
  [0, 0, 1],
];

/** As if the near side were dragged right and down by these angles. */
export function turned([right, down, near]: Turn, across: number, along: number): Turn {
  const mix = (a: number[], b: number[], angle: number): number[] =>
    a.map((value, i) => value * Math.cos(angle) + b[i] * Math.sin(angle));
  const nearer = mix(near, right, -across);
  return [mix(right, near, across), mix(down, nearer, along), mix(nearer, down, -along)];
}

export function projected(
  positions: Float64Array,
  turn: Turn,
  centre: readonly number[],
  scale: number,
): Point[] {
  return Array.from({ length: positions.length / 3 }, (_, atom) => {
    const [x, y, depth] = turn.map((axis) =>
      axis.reduce((total, weight, i) => total + scale * weight * (positions[3 * atom + i] - centre[i]), 0),
    );
    return { x, y, depth };
  });
}

/** The distance of the farthest atom from the centre. */
export function reachOf(positions: Float64Array, centre: readonly number[]): number {
  return Math.max(
    ...projected(positions, UNTURNED, centre, 1).map(({ x, y, depth }) => Math.hypot(x, y, depth)),
  );
}
