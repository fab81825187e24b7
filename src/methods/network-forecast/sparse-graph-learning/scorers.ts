// The edge scores Φ = 5 tanh(W / 5) / τ, with three ways to make W.
import {
  add,
  broadcastTo,
  concat,
  div,
  equal,
  matmul,
  mul,
  reshape,
  sum,
  tanh,
  transpose,
  where,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import { arange, asColumns } from '../../../kernels';
import type { Batch } from './batch';
import { dense, evenlyRandom, linear, newLayer, plusSites, type Layer } from './dense';
import type { GraphLearningSettings } from '.';

const BOUND = 5;
const RANK = 8;

export type ScorerParameters = { tables: Tensor[]; layers: Layer[] };

interface Scorer {
  start: ScorerParameters;
  /** [windows or 1, sites, sites + dummies] */
  scores: (parameters: ScorerParameters, batch: Batch) => Tensor;
}

interface ScorerShape {
  sites: number;
  dummies: number;
  history: number;
}

const RAW: Record<GraphLearningSettings['scorer'], (shape: ScorerShape, random: HostRandom) => Scorer> = {
  free: ({ sites, dummies }, random) => ({
    start: { tables: [evenlyRandom([1, sites, sites + dummies], 0.5, random)], layers: [] },
    scores: ({ tables: [W] }) => W,
  }),
  'low-rank': ({ sites, dummies }, random) => ({
    start: {
      tables: [sites, sites + dummies].map((rows) => evenlyRandom([rows, RANK], 0.5, random)),
      layers: [],
    },
    scores: ({ tables: [U, V] }) => reshape(matmul(U, transpose(V)), [1, sites, sites + dummies]),
  }),
  // W_ij = aᵀ tanh(M [h_i, h_j] + b), where h encodes a site's window. Dummies have no window, so their scores are free.
  input: ({ sites, dummies, history }, random) => ({
    start: {
      tables: [[RANK], [sites, RANK], [1, sites, Math.max(dummies, 1)]].map((shape) =>
        evenlyRandom(shape, 0.5, random),
      ),
      layers: [newLayer(history, RANK, random), newLayer(RANK, RANK, random), newLayer(RANK, RANK, random)],
    },
    scores({ tables: [a, own, spare], layers: [encoder, ofTarget, ofSource] }, { past }) {
      const windows = past.shape[0] / sites;
      const h = tanh(plusSites(dense(encoder, past), own));
      const pairs = add(
        reshape(dense(ofTarget, h), [windows, sites, 1, RANK]),
        reshape(linear(ofSource, h), [windows, 1, sites, RANK]),
      );
      const W = sum(mul(tanh(pairs), a), -1);
      return dummies > 0 ? concat([W, broadcastTo(spare, [windows, sites, dummies])], 2) : W;
    },
  }),
};

/** A network sees a site's own past anyway, so there a site is kept from picking itself. */
export function scorerFor(
  { scorer, temperature, predictor }: GraphLearningSettings,
  shape: ScorerShape,
  random: HostRandom,
): Scorer {
  const { start, scores } = RAW[scorer](shape, random);
  const isSelf = equal(asColumns(arange(shape.sites)), arange(shape.sites + shape.dummies));
  return {
    start,
    scores(parameters, batch) {
      const bounded = mul(tanh(div(scores(parameters, batch), BOUND)), BOUND / temperature);
      return predictor === 'filter' ? bounded : where(isSelf, -BOUND / temperature - 2 * BOUND, bounded);
    },
  };
}
