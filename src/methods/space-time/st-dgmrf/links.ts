// The entries (i, j) of a transition layer: each site's edges, and the site itself.
import { neighboursOf, relativeWeights, type EdgeList, type Graph } from '../../../data/graph';
import type { Positions } from '../../../data/network/positions';
import { SparsePattern } from '../../../kernels';

/** Each array has a value for each entry of the pattern. All but `isOwn` are 0 where i = j. */
export interface Links {
  pattern: SparsePattern;
  isOwn: Float64Array;
  /** w_ij, with a mean of 1. */
  weight: Float64Array;
  /** A, Aᵀ and the undirected A, over the mean degree, so that a step in ω means the same on any graph. */
  along: Float64Array;
  against: Float64Array;
  bothWays: Float64Array;
  /** From i to j, and its unit vector n_ij. They are 0 without positions. */
  offset: Positions;
  direction: Positions;
}

/** The distinct coordinates, in order, of sites that fill a rectangular lattice. */
export function latticeOf({ x, y }: Positions): Record<'x' | 'y', number[]> | undefined {
  const [xs, ys] = [x, y].map((values) => [...new Set(values)].toSorted((a, b) => a - b));
  return xs.length * ys.length === x.length && Math.min(xs.length, ys.length) >= 3
    ? { x: xs, y: ys }
    : undefined;
}

/** On a lattice, an edge from one side to the other is a single step around the back. */
function offsetsOf({ row, column }: SparsePattern, positions?: Positions): Positions {
  const lattice = positions && latticeOf(positions);
  const [x, y] = (['x', 'y'] as const).map((axis) => {
    const lines = lattice?.[axis];
    const extent = lines ? lines[lines.length - 1] - lines[0] : Infinity;
    return Float64Array.from(column, (j, entry) => {
      const offset = positions ? positions[axis][j] - positions[axis][row[entry]] : 0;
      return lines && Math.abs(offset) === extent ? -offset / (lines.length - 1) : offset;
    });
  });
  return { x, y };
}

export function linksOf(graph: Graph, positions?: Positions, arcs?: EdgeList): Links {
  const { size } = graph;
  const sites = Array.from({ length: size }, (_, site) => site);
  const relative = relativeWeights(graph);
  const pattern = new SparsePattern(
    graph.rowStart.map((start, site) => start + site),
    Uint32Array.from(sites.flatMap((site) => [...neighboursOf(graph, site), site])),
    size,
  );
  const overEntries = (value: (i: number, j: number, entry: number) => number): Float64Array =>
    Float64Array.from(pattern.column, (j, entry) => value(pattern.row[entry], j, entry));
  const overMeanDegree = (values: Float64Array): Float64Array => {
    const total = values.reduce((a, b) => a + b) || 1;
    return values.map((value) => (value * size) / total);
  };

  const weight = overEntries((i, j, entry) => (i === j ? 0 : relative[entry - i]));
  const arcWeights = new Map(
    arcs && Array.from(arcs.source, (from, arc) => [from * size + arcs.target[arc], arcs.weight?.[arc] ?? 1]),
  );
  const offset = offsetsOf(pattern, positions);
  const unit = (part: Float64Array): Float64Array =>
    part.map((value, entry) => value / (Math.hypot(offset.x[entry], offset.y[entry]) || 1));
  return {
    pattern,
    isOwn: overEntries((i, j) => Number(i === j)),
    weight,
    along: overMeanDegree(overEntries((i, j) => arcWeights.get(i * size + j) ?? 0)),
    against: overMeanDegree(overEntries((i, j) => arcWeights.get(j * size + i) ?? 0)),
    bothWays: overMeanDegree(weight),
    offset,
    direction: { x: unit(offset.x), y: unit(offset.y) },
  };
}
