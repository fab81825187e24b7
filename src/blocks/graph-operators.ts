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
  /** D^-½ A D^-½, made anew for each reader, since few need it for long. */
  readonly normalised: SparseMatrix;
  /** Weighted. An isolated node has 1, so that its powers and logarithm are finite. */
  degrees: Float64Array;
  /** (D − A) x, which is 0 at an isolated node. */
  laplacian: (x: Tensor) => Tensor;
}

/** Above this, the methods on a graph put memory first. */
export const MOST_NODES_OF_SMALL_GRAPH = 50_000;

export const isLargeGraph = ({ size }: { size: number }): boolean => size > MOST_NODES_OF_SMALL_GRAPH;

/** A method and its baselines share one copy for a large graph. */
const sharedWeights = new WeakMap<Float64Array, Float64Array>();

function weightsOf(graph: Graph, weighting: Weighting): Float64Array {
  if (weighting === 'as-given' || graph.weight.every((value) => value === 1)) return graph.weight;
  if (weighting === 'none') return graph.weight.map(() => 1);
  const relative = sharedWeights.get(graph.weight) ?? relativeWeights(graph);
  if (isLargeGraph(graph)) sharedWeights.set(graph.weight, relative);
  return relative;
}

export function graphOperators(graph: Graph, weighting: Weighting): GraphOperators {
  const weight = weightsOf(graph, weighting);
  const rowSums = weightedDegrees({ ...graph, weight });
  const degrees = rowSums.map((degree) => degree || 1);
  const pattern = new SparsePattern(graph.rowStart, graph.neighbour, graph.size);
  const adjacency = { pattern, values: tensor(weight) };
  const degreeColumn = column(rowSums);
  return {
    size: graph.size,
    weight,
    adjacency,
    get normalised() {
      const scaled = new Float64Array(weight.length);
      for (let i = 0; i < graph.size; i++) {
        for (let entry = graph.rowStart[i]; entry < graph.rowStart[i + 1]; entry++)
          scaled[entry] = weight[entry] / Math.sqrt(degrees[i] * degrees[graph.neighbour[entry]]);
      }
      return { pattern, values: tensor(scaled) };
    },
    degrees,
    laplacian: (x) => sub(mul(degreeColumn, x), sparseProduct(adjacency, x)),
  };
}

/** The [nodes, edges] matrix B with B Bᵀ = D − A: an edge's column holds √weight and −√weight at its ends. */
export function incidence({ adjacency: { pattern }, weight }: GraphOperators): SparseMatrix {
  const edgeOf = new Uint32Array(weight.length);
  // Rows are sorted, so each row's lower neighbours are met in the order in which it lists them.
  const nextMirror = pattern.rowStart.slice();
  const values = new Float64Array(weight.length);
  let edges = 0;
  for (let i = 0; i < pattern.rows; i++) {
    for (let entry = pattern.rowStart[i]; entry < pattern.rowStart[i + 1]; entry++) {
      const j = pattern.column[entry];
      if (j > i) edgeOf[entry] = edgeOf[nextMirror[j]++] = edges++;
      values[entry] = Math.sign(j - i) * Math.sqrt(weight[entry]);
    }
  }
  return { pattern: new SparsePattern(pattern.rowStart, edgeOf, edges), values: tensor(values) };
}

/** Stands for a method whose work is mostly products with the adjacency matrix. */
export function sparseProductProbe(graph: Graph, width: number): Probe {
  return (backend) => {
    const { normalised } = graphOperators(graph, 'none');
    return compile(backend, zeros([graph.size, width]), (x) => ({ state: sparseProduct(normalised, x) }));
  };
}
