import { edgeCount, edgesOf, type EdgeList, type Graph } from '../../../data/graph';
import {
  centresOf,
  flattened,
  flattening,
  type Outlines,
  type Positions,
} from '../../../data/network/positions';

/** Every scene is drawn in this box, and scaled to the space it has. */
export const SCENE = { width: 900, height: 580 };

/** Past this, one redraw takes seconds. */
export const MOST_NODES_DRAWN = 100_000;

/** Where a graph's nodes are drawn: as regions on a map, or as dots joined by lines. */
export interface Scene extends Positions {
  /** An SVG path for each node. */
  shapes: string[];
  /** An SVG path under the nodes: the edges. */
  under?: string;
  /** The same for weak edges. */
  faint?: string;
  /** SVG paths over everything: pairs that are picked out. */
  marks?: { path: string; colour: string; isDashed: boolean }[];
  /** An SVG path over the nodes: the borders of larger regions. */
  over?: string;
  names?: string[];
}

const MARGIN = 16;
/** More edges than this only darken the picture, so an even share of them is drawn. */
const MOST_EDGES = 40_000;

export function northUp({ x, y }: Positions): Positions {
  return { x, y: y.map((value) => -value) };
}

/** For each axis, the map that fits these positions into the box. */
function fitting({ x, y }: Positions): Record<'x' | 'y', (value: number) => number> {
  const [[left, right], [top, bottom]] = [x, y].map((values) => [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ]);
  const scale = Math.min(
    (SCENE.width - 2 * MARGIN) / (right - left || 1),
    (SCENE.height - 2 * MARGIN) / (bottom - top || 1),
  );
  return {
    x: (value) => SCENE.width / 2 + scale * (value - (left + right) / 2),
    y: (value) => SCENE.height / 2 + scale * (value - (top + bottom) / 2),
  };
}

/** A map of the regions, or dots at their centres where some are only points or lines. */
export function outlineScene(graph: Graph, { shapes, isGeographic }: Outlines): Scene {
  const given = centresOf(shapes);
  const centres = northUp(flattened(given, isGeographic));
  const isClosed = (ring: number[]): boolean =>
    ring.length > 6 && ring[0] === ring.at(-2) && ring[1] === ring.at(-1);
  if (!shapes.every((rings) => rings.some(isClosed))) return nodeLinkScene(graph, centres);
  const flatten = flattening(given, isGeographic);
  const rings = shapes.map((shape) =>
    shape.map((ring) =>
      Array.from({ length: ring.length / 2 }, (_, i) => flatten(ring[2 * i], ring[2 * i + 1])),
    ),
  );
  const corners = rings.flat(2);
  const fit = fitting({
    x: Float64Array.from(corners, ([x]) => x),
    y: Float64Array.from(corners, ([, y]) => -y),
  });
  const pathOf = (ring: number[][]): string =>
    `M${ring.map(([x, y]) => `${fit.x(x).toFixed(2)},${fit.y(-y).toFixed(2)}`).join('L')}Z`;
  return {
    x: centres.x.map(fit.x),
    y: centres.y.map(fit.y),
    shapes: rings.map((shape) => shape.map(pathOf).join('')),
  };
}

const pointOf = ({ x, y }: Positions, node: number): string => `${x[node].toFixed(1)},${y[node].toFixed(1)}`;

/** Dots and lines, with the positions fitted into the box. */
export function nodeLinkScene(graph: Graph, positions: Positions): Scene {
  const fit = fitting(positions);
  const [x, y] = [positions.x.map(fit.x), positions.y.map(fit.y)];
  const shapes = Array.from(x, (_, node) => discAt({ x, y }, node, dotRadius(graph.size)));
  const { source, target } = edgesOf(graph, Math.ceil(edgeCount(graph) / MOST_EDGES));
  return withEdges({ x, y, shapes }, { source, target });
}

/** The same nodes with other edges. One with a weight under a half is faint. */
export function withEdges(scene: Scene, { source, target, weight }: EdgeList): Scene {
  const every = Math.ceil(source.length / MOST_EDGES);
  const lines = { under: '', faint: '' };
  for (let edge = 0; edge < source.length; edge += every)
    lines[weight && weight[edge] < 0.5 ? 'faint' : 'under'] +=
      `M${pointOf(scene, source[edge])}L${pointOf(scene, target[edge])}`;
  return { ...scene, ...lines };
}

export function withMarked(scene: Scene, pairs: EdgeList, colour: string, style?: 'dashed'): Scene {
  const { under: path = '' } = withEdges(scene, { source: pairs.source, target: pairs.target });
  return { ...scene, marks: [...(scene.marks ?? []), { path, colour, isDashed: style === 'dashed' }] };
}

/** The share of its radius that a dot keeps where it may have a ring. */
export const INNER_DOT = 0.65;

export function dotRadius(nodes: number): number {
  return Number(Math.max(1.2, Math.min(12, 190 / Math.sqrt(nodes))).toFixed(1));
}

export function discAt(positions: Positions, node: number, radius: number): string {
  return `M${pointOf(positions, node)}m${-radius},0a${radius},${radius} 0 1,0 ${2 * radius},0a${radius},${radius} 0 1,0 ${-2 * radius},0`;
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

/** The nodes in the rectangle with these opposite corners. */
export function nodesBetween({ x, y }: Positions, from: readonly number[], to: readonly number[]): number[] {
  const isBetween = (value: number, axis: number): boolean => (value - from[axis]) * (value - to[axis]) <= 0;
  return [...x.keys()].filter((node) => isBetween(x[node], 0) && isBetween(y[node], 1));
}
