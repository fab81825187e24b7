// Which regions of a map touch.
import Flatbush from 'flatbush';
import { assertAtMost } from '../limits';
import type { Outline } from '../table/sheet';

/** As a share of the map's size: files round the same corner differently in its last digits. */
const TOLERANCE = 1e-7;
const MOST_COMPARISONS = 200_000_000;

/** The distance of a point from the line of a segment, and how far along it lies. */
function project(
  [x0, y0, x1, y1]: readonly number[],
  x: number,
  y: number,
): { along: number; off: number; length: number } {
  const length = Math.hypot(x1 - x0, y1 - y0);
  const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
  return { along: (x - x0) * dx + (y - y0) * dy, off: (x - x0) * dy - (y - y0) * dx, length };
}

function meets(a: readonly number[], b: readonly number[], tolerance: number, needsLength: boolean): boolean {
  const [p, q] = [project(a, b[0], b[1]), project(a, b[2], b[3])];
  if (needsLength) {
    const shared = Math.min(p.length, Math.max(p.along, q.along)) - Math.max(0, Math.min(p.along, q.along));
    return Math.abs(p.off) <= tolerance && Math.abs(q.off) <= tolerance && shared > tolerance;
  }
  const isOn = ({ along, off, length }: typeof p): boolean =>
    Math.abs(off) <= tolerance && along >= -tolerance && along <= length + tolerance;
  const isAcross =
    p.off * q.off < 0 && isOn({ ...p, off: 0, along: (p.along * q.off - q.along * p.off) / (q.off - p.off) });
  return isOn(p) || isOn(q) || isAcross;
}

/** Pairs whose outlines meet, even where one has no corner there. With `needsLength`, a single point is not enough. */
export function touchingPairs(
  name: string,
  shapes: readonly Outline[],
  needsLength: boolean,
): [number[], number[]] {
  const segments: number[][] = [];
  shapes.forEach((rings, owner) => {
    for (const ring of rings) {
      for (let i = 0; i + 3 < ring.length; i += 2)
        if (ring[i] !== ring[i + 2] || ring[i + 1] !== ring[i + 3])
          segments.push([...ring.slice(i, i + 4), owner]);
    }
  });
  if (segments.length === 0) return [[], []];
  const boxOf = ([x0, y0, x1, y1]: number[], margin: number): [number, number, number, number] => [
    Math.min(x0, x1) - margin,
    Math.min(y0, y1) - margin,
    Math.max(x0, x1) + margin,
    Math.max(y0, y1) + margin,
  ];
  const index = new Flatbush(segments.length);
  for (const segment of segments) index.add(...boxOf(segment, 0));
  index.finish();
  const tolerance = TOLERANCE * Math.max(index.maxX - index.minX, index.maxY - index.minY);

  const pairs = new Set<number>();
  let comparisons = 0;
  for (const segment of segments) {
    const near = index.search(...boxOf(segment, tolerance));
    assertAtMost(name, (comparisons += near.length), MOST_COMPARISONS, 'overlapping pieces of outline');
    for (const other of near) {
      const [a, b] = [segment[4], segments[other][4]];
      const pair = Math.min(a, b) * shapes.length + Math.max(a, b);
      if (a !== b && !pairs.has(pair) && meets(segment, segments[other], tolerance, needsLength))
        pairs.add(pair);
    }
  }
  return [
    [...pairs].map((pair) => Math.floor(pair / shapes.length)),
    [...pairs].map((pair) => pair % shapes.length),
  ];
}
