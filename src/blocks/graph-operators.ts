import { relativeWeights, weightedDegrees, type Graph } from '../data/graph';
import { column, compile, mul, sub, tensor, zeros, type Probe, type Tensor } from '../engine';
import { SparsePattern, sparseProduct, type SparseMatrix } from '../kernels';

/** `relative` divides by the mean weight, so that their unit does not matter. */
export type Weighting = 'none' | 'relative' | 'as-given';

export interface GraphOperators {
  size: number;
  /** The entries of the adjacency matrix. */
  weight: Float64Array;
  adjacency: SparseMatrix;
  /** D^-½ A D^-½ */
  normalised: SparseMatrix;
  /** Weighted. An isolated node has 1, so that its powers and logarithm are finite. */
  degrees: Float64Array;
  /** (D − A) x, which is 0 at an isolated node. */
  laplacian: (x: Tensor) => Tensor;
}

export function graphOperators(graph: Graph, weighting: Weighting): GraphOperators {
  const weight =
    weighting === 'relative'
      ? relativeWeights(graph)
      : graph.weight.map((value) => (weighting === 'none' ? 1 : value));
  const rowSums = weightedDegrees({ ...graph, weight });
  const degrees = rowSums.map((degree) => degree || 1);
  const pattern = new SparsePattern(graph.rowStart, graph.neighbour, graph.size);
  const scaled = weight.map(
    (value, entry) => value / Math.sqrt(degrees[pattern.row[entry]] * degrees[pattern.column[entry]]),
  );
  const adjacency = { pattern, values: tensor(weight) };
  const degreeColumn = column(rowSums);
  return {
    size: graph.size,
    weight,
    adjacency,
    normalised: { pattern, values: tensor(scaled) },
    degrees,
    laplacian: (x) => sub(mul(degreeColumn, x), sparseProduct(adjacency, x)),
  };
}

/** The [nodes, edges] matrix B with B Bᵀ = D − A: an edge's column holds √weight and −√weight at its ends. */
export function incidence({ adjacency: { pattern }, weight }: GraphOperators): SparseMatrix {
  const edgeOf = new Uint32Array(weight.length);
  // Rows are sorted, so each row's lower neighbours are met in the order in which it lists them.
  const nextMirror = pattern.rowStart.slice();
  let edges = 0;
  pattern.column.forEach((j, entry) => {
    if (j > pattern.row[entry]) edgeOf[entry] = edgeOf[nextMirror[j]++] = edges++;
  });
  const values = weight.map(
    (value, entry) => Math.sign(pattern.column[entry] - pattern.row[entry]) * Math.sqrt(value),
  );
  return { pattern: new SparsePattern(pattern.rowStart, edgeOf, edges), values: tensor(values) };
}

/** Stands for a method whose work is mostly products with the adjacency matrix. */
export function sparseProductProbe(graph: Graph, width: number): Probe {
  return (backend) => {
    const { normalised } = graphOperators(graph, 'none');
    return compile(backend, zeros([graph.size, width]), (x) => ({ state: sparseProduct(normalised, x) }));
  };
}
