// Learns a weighted graph from distances (Kalofolias and Perraudin, 2019).
import { buildGraph, type Graph } from '../../data/graph';
import { momentsOf } from '../../data/statistics';
import {
  add,
  compile,
  maximum,
  mul,
  sqrt,
  square,
  sub,
  tensor,
  zeros,
  type Backend,
  type Tensor,
} from '../../engine';
import { atColumns, atRows, rowSums, SparsePattern } from '../../kernels';
import { runInParts } from '../in-parts';
import { nearestNodes, type Distances, type Nearest } from './nearest';

const CANDIDATES_PER_EDGE = 3;
const TIED = 1e-12;
const ITERATIONS_AT_ONCE = 500;

/**
 * The factor on the distances that leaves a node about k edges: √(t_k t_{k+1}), where t_j is the mean over the nodes
 * of (j d_j² − b_j d_j)^-½ and b_j = d_1 + … + d_j. A node whose j nearest all tie puts no bound on it, and is left out.
 */
function scaleForDegree({ count, distance }: Nearest, degree: number): number {
  const bound = (rank: number): number => {
    const j = Math.min(rank, count);
    const ofNodes = new Float64Array(distance.length / count).map((_, node) => {
      const d = distance.subarray(node * count, node * count + j);
      const spread = d[j - 1] * d.reduce((total, nearer) => total + (d[j - 1] - nearer), 0);
      return spread > TIED ? spread ** -0.5 : NaN;
    });
    return momentsOf(ofNodes).mean;
  };
  const [upper, lower] = [bound(degree), bound(degree + 1)];
  return Math.sqrt(upper * lower) || lower || 1;
}

/**
 * Minimises Σ_e (2 q_e w_e + w_e²) − Σ_i log degree_i over w ≥ 0, by forward-backward-forward steps on w and a dual v.
 * The weights of `costs` are q. The result has a w for each of its entries.
 */
export async function* solveLogDegree(
  backend: Backend,
  costs: Graph,
  iterations: number,
): AsyncGenerator<void, Float64Array, void> {
  const { size, rowStart, neighbour } = costs;
  const pattern = new SparsePattern(rowStart, neighbour, size);
  const widest = rowStart.reduce((most, end, i) => (i > 0 ? Math.max(most, end - rowStart[i - 1]) : 0), 0);
  const s = 0.99 / (2 + Math.sqrt(2 * widest));
  const threshold = tensor(costs.weight.map((q) => 2 * s * q));
  const primalStep = (w: Tensor, v: Tensor): Tensor =>
    sub(w, mul(add(mul(w, 2), add(atRows(pattern, v), atColumns(pattern, v))), s));
  const dualStep = (w: Tensor, v: Tensor): Tensor => add(v, mul(rowSums(pattern, w), s));
  using program = await compile(backend, { w: zeros([neighbour.length]), v: zeros([size]) }, ({ w, v }) => {
    const [Y, y] = [primalStep(w, v), dualStep(w, v)];
    const P = maximum(sub(Y, threshold), 0);
    const p = mul(sub(y, sqrt(add(square(y), 4 * s))), 0.5);
    return { state: { w: add(sub(w, Y), primalStep(P, p)), v: add(sub(v, y), dualStep(P, p)) }, output: P };
  });
  yield* runInParts(program, iterations, ITERATIONS_AT_ONCE);
  return await program.output();
}

/** `density` times the mean degree, as far as the graph's size allows. */
export function aimedDegree({ size, neighbour }: Graph, density: number): number {
  return Math.max(1, Math.min(size - 2, Math.round((density * neighbour.length) / size)));
}

/** The pairs that `learnGraph` weighs at that density, which set its memory. */
export function candidateCount(graph: Graph, density: number): number {
  return graph.size * Math.min(graph.size - 1, CANDIDATES_PER_EDGE * aimedDegree(graph, density));
}

/** The most probable graph under a log-degree prior, among each node's 3 × `degree` nearest. It yields where it can pause. */
export async function* learnGraph(
  backend: Backend,
  size: number,
  distances: Distances,
  { degree, iterations }: { degree: number; iterations: number },
): AsyncGenerator<void, Graph, void> {
  const nearest = await nearestNodes(backend, size, distances, CANDIDATES_PER_EDGE * degree);
  const scale = scaleForDegree(nearest, degree);
  const { graph: costs } = buildGraph(size, {
    source: nearest.node.map((_, at) => Math.floor(at / nearest.count)),
    target: nearest.node,
    // A weight of 0 would mean that the pair is no candidate.
    weight: nearest.distance.map((distance) => Math.max(scale * distance, TIED)),
  });
  return buildGraph(size, {
    source: new SparsePattern(costs.rowStart, costs.neighbour, size).row,
    target: costs.neighbour,
    weight: yield* solveLogDegree(backend, costs, iterations),
  }).graph;
}
