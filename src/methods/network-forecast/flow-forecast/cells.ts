// Two stacked gated layers. The three cells differ only in their linear map F.
// Inputs and states are [sites, windows, particles, features].
import type { EdgeList } from '../../../data/graph';
import {
  add,
  concat,
  div,
  exp,
  matmul,
  max,
  maximum,
  mul,
  reshape,
  sigmoid,
  slice,
  stopGradient,
  sub,
  sum,
  tanh,
  tensor,
  transpose,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import { SparsePattern, sparseProduct, type SparseMatrix } from '../../../kernels';
import type { FlowForecastSettings } from '.';

/** [inputs, outputs] and [1, outputs]. AGCGRU has a pool of each, along a first axis. */
type Affine = { weights: Tensor; bias: Tensor };

export type Network = {
  layers: { gates: Affine; candidate: Affine }[];
  /** E, [sites, embedding] */
  embeddings: Tensor | undefined;
  /** w and c, each [width, 1] */
  toMean: Tensor;
  toSd: Tensor;
};

export type CellSettings = Pick<FlowForecastSettings, 'cell' | 'order' | 'width' | 'embedding'>;

const SUPPORTS = { gru: 0, agcgru: 1, dcgru: 2 };
const EMBEDDING_SD = 0.3;

export const termCount = ({ cell, order }: CellSettings): number => 1 + SUPPORTS[cell] * order;

function filled(shape: number[], valueAt: (at: number) => number): Tensor {
  return tensor(
    Float64Array.from({ length: shape.reduce((a, b) => a * b) }, (_, at) => valueAt(at)),
    shape,
  );
}

/** Xavier weights and gate biases of 1. Every embedding starts with a 1, so the pool's first member is shared by all sites. */
export function newNetwork(
  sites: number,
  inputs: number,
  settings: CellSettings,
  random: HostRandom,
): Network {
  const { cell, width, embedding } = settings;
  const pool = cell === 'agcgru' ? [embedding] : [];
  const xavier = (rows: number, columns: number): number =>
    random.uniform(-1, 1) * Math.sqrt(6 / (rows + columns));
  const affine = (features: number, outputs: number, bias: number): Affine => {
    const rows = termCount(settings) * (features + width);
    return {
      weights: filled(
        [...pool, rows, outputs],
        (at) => xavier(rows, outputs) / (at < rows * outputs ? 1 : Math.sqrt(embedding)),
      ),
      bias: filled([...pool, 1, outputs], (at) => (at < outputs ? bias : 0)),
    };
  };
  return {
    layers: [inputs, width].map((features) => ({
      gates: affine(features, 2 * width, 1),
      candidate: affine(features, width, 0),
    })),
    embeddings:
      cell === 'agcgru'
        ? filled([sites, embedding], (at) => (at % embedding === 0 ? 1 : EMBEDDING_SD * random.normal()))
        : undefined,
    toMean: filled([width, 1], () => xavier(width, 1)),
    toSd: filled([width, 1], () => xavier(width, 1)),
  };
}

/** (D⁻¹ A)ᵀ of the graph and of its reverse. */
export function randomWalks({ source, target, weight }: EdgeList, sites: number): SparseMatrix[] {
  return [
    [source, target],
    [target, source],
  ].map(([from, to]) => {
    const edges = Array.from(from, (_, edge) => edge).toSorted((a, b) => to[a] - to[b] || from[a] - from[b]);
    const [degree, rowStart] = [new Float64Array(sites), new Uint32Array(sites + 1)];
    for (const edge of edges) {
      degree[from[edge]] += weight?.[edge] ?? 1;
      rowStart[to[edge] + 1]++;
    }
    for (let site = 0; site < sites; site++) rowStart[site + 1] += rowStart[site];
    const columns = Uint32Array.from(edges, (edge) => from[edge]);
    return {
      pattern: new SparsePattern(rowStart, columns, sites),
      values: tensor(edges.map((edge) => (weight?.[edge] ?? 1) / degree[from[edge]])),
    };
  });
}

/** S = row-softmax(relu(E Eᵀ)) */
export function learnedAdjacency(E: Tensor): Tensor {
  const scores = maximum(matmul(E, transpose(E)), 0);
  const odds = exp(sub(scores, stopGradient(max(scores, 1, { keepAxis: true }))));
  return div(odds, sum(odds, 1, { keepAxis: true }));
}

/** Takes the first layer's input and each layer's state to the next states. */
export type Transition = (input: Tensor, states: readonly Tensor[]) => Tensor[];

export function transitionOf(
  { layers, embeddings: E }: Network,
  walks: readonly SparseMatrix[],
  order: number,
): Transition {
  const S = E && learnedAdjacency(E);
  const supports = S
    ? [(x: Tensor) => matmul(S, x)]
    : walks.map((walk) => (x: Tensor) => sparseProduct(walk, x));

  /** T₀ = X, and for each support T₁ = S X and Tₖ = 2 S Tₖ₋₁ − Tₖ₋₂. */
  const termsOf = (x: Tensor): Tensor[] => [
    x,
    ...supports.flatMap((support) => {
      const T = [reshape(x, [x.shape[0], x.size / x.shape[0]])];
      for (let k = 1; k <= order; k++)
        T.push(k === 1 ? support(T[0]) : sub(mul(support(T[k - 1]), 2), T[k - 2]));
      return T.slice(1).map((term) => reshape(term, x.shape));
    }),
  ];
  const ownOf = (pool: Tensor): Tensor =>
    E
      ? reshape(
          matmul(E, reshape(pool, [E.shape[1], pool.size / E.shape[1]])),
          pool.shape.with(0, E.shape[0]),
        )
      : pool;
  const mapOf = (affine: Affine): ((terms: Tensor[]) => Tensor) => {
    const [weights, bias] = [affine.weights, affine.bias].map(ownOf);
    return (terms) => {
      const joined = concat(terms, 3);
      const [sites, windows, particles, features] = joined.shape;
      const rows = E ? [sites, windows * particles] : [sites * windows * particles];
      const mapped = add(matmul(reshape(joined, [...rows, features]), weights), bias);
      return reshape(mapped, joined.shape.with(3, bias.shape[bias.shape.length - 1]));
    };
  };
  const maps = layers.map(({ gates, candidate }) => [mapOf(gates), mapOf(candidate)]);

  return (input, states) => {
    const next: Tensor[] = [];
    for (const [layer, [gates, candidate]] of maps.entries()) {
      const [below, h] = [termsOf(next.at(-1) ?? input), states[layer]];
      const [both, width] = [gates([...below, ...termsOf(h)]), h.shape[3]];
      const [r, u] = [0, width].map((first) => sigmoid(slice(both, first, first + width, 3)));
      const proposed = tanh(candidate([...below, ...termsOf(mul(r, h))]));
      next.push(add(proposed, mul(u, sub(h, proposed))));
    }
    return next;
  };
}
