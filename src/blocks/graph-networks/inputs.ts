// A graph and its features as the sparse matrices that layers read.
import { relativeWeights, type Graph } from '../../data/graph';
import type { Features } from '../../data/network/features';
import { tensor, type Tensor } from '../../engine';
import { SparsePattern, type SparseMatrix } from '../../kernels';
import { dropout } from './activations';

/** Dropping one of a few features destroys the signal instead of regularising. */
const FEWEST_FEATURES_DROPPED = 20;

export interface Neighbourhoods {
  /** D^-½ (A + I) D^-½. Each row's own entry is its last. */
  symmetric: SparseMatrix;
  /** D⁻¹ (A + I), on the same pattern. */
  meanWithSelf: SparseMatrix;
  /** D⁻¹ A */
  mean: SparseMatrix;
  /** The entries of A + I. */
  weight: Float64Array;
}

function totalsOf({ rows, row }: SparsePattern, weight: Float64Array): Float64Array {
  const totals = new Float64Array(rows);
  weight.forEach((value, entry) => (totals[row[entry]] += value));
  return totals;
}

function meanMatrix(pattern: SparsePattern, weight: Float64Array): SparseMatrix {
  const totals = totalsOf(pattern, weight);
  return { pattern, values: tensor(weight.map((value, entry) => value / totals[pattern.row[entry]])) };
}

/** Edge weights are divided by their mean, so that their unit does not matter beside a self-loop's. */
export function neighbourhoodsOf(graph: Graph, selfWeight = 1): Neighbourhoods {
  const { size, rowStart, neighbour } = graph;
  const relative = relativeWeights(graph);
  const column = new Uint32Array(neighbour.length + size);
  const weight = new Float64Array(column.length).fill(selfWeight);
  for (let node = 0; node < size; node++) {
    const [start, end] = [rowStart[node], rowStart[node + 1]];
    column.set(neighbour.subarray(start, end), start + node);
    weight.set(relative.subarray(start, end), start + node);
    column[end + node] = node;
  }
  const pattern = new SparsePattern(
    rowStart.map((start, node) => start + node),
    column,
    size,
  );
  const degrees = totalsOf(pattern, weight);
  const scaled = weight.map(
    (value, entry) => value / Math.sqrt(degrees[pattern.row[entry]] * degrees[column[entry]]),
  );
  return {
    symmetric: { pattern, values: tensor(scaled) },
    meanWithSelf: meanMatrix(pattern, weight),
    mean: meanMatrix(new SparsePattern(rowStart, neighbour, size), relative),
    weight,
  };
}

/** X, [nodes, features]; the identity where there are no features. `rows` scales each node's counts to sum to 1. */
export function featureMatrix(
  { names, isCount, rowStart, column, value }: Features,
  scaling: 'rows' | 'none',
): SparseMatrix {
  const size = rowStart.length - 1;
  if (names.length === 0) {
    const nodes = rowStart.map((_, node) => node);
    return {
      pattern: new SparsePattern(nodes, nodes.subarray(0, size), size),
      values: tensor(new Float64Array(size).fill(1)),
    };
  }
  const pattern = new SparsePattern(rowStart, column, names.length);
  const totals = totalsOf(
    pattern,
    value.map((given, entry) => given * isCount[column[entry]]),
  );
  const scaled = value.map((given, entry) =>
    scaling === 'rows' && isCount[column[entry]] ? given / totals[pattern.row[entry]] : given,
  );
  return { pattern, values: tensor(scaled) };
}

/** The same X, unscaled and dense. */
export function denseFeatures(features: Features): Tensor {
  const { rows, columns, row, column } = featureMatrix(features, 'none').pattern;
  const values = new Float64Array(rows * columns);
  column.forEach((j, entry) => (values[row[entry] * columns + j] = features.value[entry] ?? 1));
  return tensor(values, [rows, columns]);
}

/** Features are sparse, but for those that an exported network is given. */
export type FeatureMatrix = SparseMatrix | Tensor;

export function featureCount(x: FeatureMatrix): number {
  return 'pattern' in x ? x.pattern.columns : x.shape[1];
}

export function dropFeatures(x: FeatureMatrix, share: number, key: Tensor | undefined): FeatureMatrix {
  if (featureCount(x) < FEWEST_FEATURES_DROPPED) return x;
  return 'pattern' in x ? { ...x, values: dropout(x.values, share, key) } : dropout(x, share, key);
}
