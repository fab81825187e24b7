// Link scores from vectors for the nodes. No matrix of all pairs is ever kept.
import { tilesOf } from '../../blocks/graph-learning/nearest';
import { hasEdge, type Graph, type Pairs } from '../../data/graph';
import { intervalOf, logistic } from '../../data/statistics';
import { matmul, mul, tensor, transpose, type Backend } from '../../engine';
import { take } from '../../kernels';
import { BestPairs } from '../../tasks/link-prediction/neighbours';
import type { LinkModel, LinkScores } from '../../tasks/link-prediction/types';
import type { Effort } from '../../tasks/task';

/** p(i ~ j) = probability(Σ_k weights_k z_ik z_jk). Vectors are [nodes, depth]. */
export interface Embedding {
  depth: number;
  /** E z, which gives the scores. */
  mean: Float64Array;
  /** Draws of z, which give the intervals. Each is used and dropped before the next is made. */
  draws?: () => AsyncIterable<Float64Array> | Iterable<Float64Array>;
  /** All 1 by default. */
  weights?: Float64Array;
  /** It must rise with the score. The logistic function by default. */
  probability?: (score: number) => number;
}

export function pairProducts(
  z: Float64Array,
  { depth, weights }: Pick<Embedding, 'depth' | 'weights'>,
  { source, target }: Pairs,
): Float64Array {
  return new Float64Array(source.length).map((_, pair) => {
    const [i, j] = [source[pair] * depth, target[pair] * depth];
    let total = 0;
    for (let k = 0; k < depth; k++) total += z[i + k] * z[j + k] * (weights ? weights[k] : 1);
    return total;
  });
}

async function searchProducts(
  backend: Backend,
  graph: Graph,
  { depth, mean, weights }: Embedding,
  count: number,
): Promise<Pairs> {
  const { size } = graph;
  const z = tensor(mean, [size, depth]);
  const columns = transpose(weights ? mul(z, tensor(weights)) : z);
  const best = new BestPairs(size, count);
  for await (const { first, end, values } of tilesOf(backend, size, (rows) =>
    matmul(take(z, rows), columns),
  )) {
    for (let i = first; i < end; i++) {
      const row = values.subarray((i - first) * size);
      for (let j = i + 1; j < size; j++)
        if (row[j] > best.floor && !hasEdge(graph, i, j)) best.offer(i, j, row[j]);
    }
  }
  return best.pairs;
}

async function scoresOf(embedding: Embedding, pairs: Pairs, effort: Effort): Promise<LinkScores> {
  const { mean, draws, probability = logistic } = embedding;
  const decoded = (scores: Float64Array): Float64Array => scores.map((score) => probability(score));
  const score = pairProducts(mean, embedding, pairs);
  if (effort === 'draft' || !draws) return { score, p: decoded(score) };
  const drawn: Float32Array[] = [];
  for await (const z of draws()) drawn.push(Float32Array.from(pairProducts(z, embedding, pairs)));
  const [low, high] = intervalOf(drawn);
  return { score, p: decoded(score), interval: [decoded(low), decoded(high)] };
}

/** `graph` is the problem's. The embedding is asked for at every use, so a model that nobody looks at costs nothing. */
export function embeddingModel(
  backend: Backend,
  graph: Graph,
  embedding: () => Promise<Embedding>,
): LinkModel {
  return {
    score: async (pairs, effort) => scoresOf(await embedding(), pairs, effort),
    search: async (count) => searchProducts(backend, graph, await embedding(), count),
  };
}
