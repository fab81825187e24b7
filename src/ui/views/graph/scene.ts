import type { Graph } from '../../../data/graph';

/** Every scene is drawn in this box, and scaled to the space it has. */
export const SCENE = { width: 900, height: 580 };

export interface Positions {
  x: Float64Array;
  y: Float64Array;
}

/** Where a graph's nodes are drawn: as regions on a map, or as dots joined by lines. */
export interface Scene extends Positions {
  /** An SVG path for each node. */
  shapes: string[];
  /** An SVG path under the nodes: the edges. */
  under?: string;
  /** An SVG path over the nodes: the borders of larger regions. */
  over?: string;
  names?: string[];
}

const MARGIN = 16;
/** More edges than this only darken the picture, so an even share of them is drawn. */
const MOST_EDGES = 40_000;

/** Dots and lines, with the positions fitted into the box. */
export function nodeLinkScene(graph: Graph, positions: Positions): Scene {
  const [[left, right], [top, bottom]] = [positions.x, positions.y].map((values) => [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ]);
  const scale = Math.min(
    (SCENE.width - 2 * MARGIN) / (right - left || 1),
    (SCENE.height - 2 * MARGIN) / (bottom - top || 1),
  );
  const x = positions.x.map((value) => SCENE.width / 2 + scale * (value - (left + right) / 2));
  const y = positions.y.map((value) => SCENE.height / 2 + scale * (value - (top + bottom) / 2));
  const point = (node: number): string => `${x[node].toFixed(1)},${y[node].toFixed(1)}`;

  const radius = Number(Math.max(1.2, Math.min(12, 190 / Math.sqrt(graph.size))).toFixed(1));
  const disc = `m${-radius},0a${radius},${radius} 0 1,0 ${2 * radius},0a${radius},${radius} 0 1,0 ${-2 * radius},0`;
  const every = Math.ceil(graph.neighbour.length / 2 / MOST_EDGES);
  const lines: string[] = [];
  for (let node = 0, seen = 0; node < graph.size; node++) {
    for (let entry = graph.rowStart[node]; entry < graph.rowStart[node + 1]; entry++) {
      if (graph.neighbour[entry] > node && seen++ % every === 0)
        lines.push(`M${point(node)}L${point(graph.neighbour[entry])}`);
    }
  }
  return { x, y, shapes: Array.from(x, (_, node) => `M${point(node)}${disc}`), under: lines.join('') };
}

export function nodesWithin(
  { x, y }: Positions,
  [centreX, centreY]: readonly number[],
  radius: number,
): number[] {
  const found: number[] = [];
  for (let node = 0; node < x.length; node++) {
    if ((x[node] - centreX) ** 2 + (y[node] - centreY) ** 2 <= radius ** 2) found.push(node);
  }
  return found;
}
