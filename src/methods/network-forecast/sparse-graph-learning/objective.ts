// The score-function loss of the graph, and the network that gives the error bars.
import {
  abs,
  addAll,
  concat,
  div,
  maximum,
  minimum,
  mul,
  slice,
  stopGradient,
  sub,
  sum,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import { inputsOf, type Batch } from './batch';
import { dense, evenlyRandom, newLayer, plusSites, silu, type Layer } from './dense';
import type { PredictorShape } from './predictors';

/**
 * Its gradient estimates that of the expected cost. `excess` is d_i, and each likelihood is l_i of one hop's graph, all [windows, sites].
 * Plain: d l. Surrogate: Σ_i d_i l_i + d l / N; or with a graph for each hop, that sum for the last and d l for the others.
 */
export function graphLoss(excess: Tensor, likelihoods: readonly Tensor[], isSurrogate: boolean): Tensor {
  const d = stopGradient(excess);
  const whole = (l: Tensor): Tensor => sum(mul(sum(d, 1), sum(l, 1)));
  if (!isSurrogate) return addAll(...likelihoods.map(whole));
  const last = likelihoods[likelihoods.length - 1];
  const others =
    likelihoods.length > 1 ? likelihoods.slice(0, -1).map(whole) : [div(whole(last), d.shape[1])];
  return addAll(sum(mul(d, last)), ...others);
}

const SPREAD = { width: 16, smallestLog: -7, largestLog: 3 };

export type SpreadParameters = { own: Tensor; layers: Layer[] };

export function newSpread(
  { sites, history, context, horizon }: PredictorShape,
  random: HostRandom,
): SpreadParameters {
  return {
    own: evenlyRandom([sites, SPREAD.width], 0.1, random),
    layers: [
      newLayer(3 * history - 1 + context + horizon, SPREAD.width, random),
      newLayer(SPREAD.width, horizon, random, 0.1),
    ],
  };
}

/** The log of the expected absolute error, from the window, its jumps and the forecast. It never trains the forecaster. */
export function logSpread(
  { own, layers: [inner, outer] }: SpreadParameters,
  batch: Batch,
  forecast: Tensor,
): Tensor {
  const history = batch.past.shape[1];
  const jumps = abs(sub(slice(batch.past, 1, history, 1), slice(batch.past, 0, history - 1, 1)));
  const hidden = silu(
    plusSites(dense(inner, concat([inputsOf(batch), jumps, stopGradient(forecast)], 1)), own),
  );
  return minimum(maximum(sub(dense(outer, hidden), 1), SPREAD.smallestLog), SPREAD.largestLog);
}
