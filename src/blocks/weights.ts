// Weights are kept as logarithms, because they differ by thousands of nats.
import {
  add,
  div,
  equal,
  exp,
  full,
  less,
  log,
  max,
  mul,
  reshape,
  square,
  stopGradient,
  sub,
  sum,
  uniform,
  where,
  type Tensor,
} from '../engine';
import { arange, asColumns, resample, take } from '../kernels';

/** The logarithm of a weight of 0. WGSL has no infinity. */
export const IMPOSSIBLE = -1e30;

export function logSumExp(x: Tensor, axis = -1): Tensor {
  const largest = stopGradient(max(x, axis, { keepAxis: true }));
  const total = log(sum(exp(sub(x, largest)), axis));
  return add(total, reshape(largest, total.shape));
}

export interface Normalised {
  logWeights: Tensor;
  weights: Tensor;
  logTotal: Tensor;
  /** The effective sample size, 1 / Σ w². */
  ess: Tensor;
}

/** A weight that is not a number counts as 0. */
export function normalise(raw: Tensor): Normalised {
  const sound = where(less(IMPOSSIBLE, raw), raw, IMPOSSIBLE);
  const largest = max(sound);
  const shifted = sub(sound, largest);
  const logSum = log(sum(exp(shifted)));
  const weights = exp(sub(shifted, logSum));
  return {
    logWeights: sub(shifted, logSum),
    weights,
    logTotal: add(largest, logSum),
    ess: div(1, sum(square(weights))),
  };
}

/** Independent draws of an index. */
export function categorical(key: Tensor, weights: Tensor, count: number): Tensor {
  return weights.size === 1 ? full([count], 0) : resample(weights, uniform(key, [count]));
}

/** One draw from each of `count` equal slices of the weight. */
export function stratified(key: Tensor, weights: Tensor, count = weights.size): Tensor {
  return resample(weights, div(add(arange(count), uniform(key, [count])), count));
}

/** Resamples when the effective sample size is below half; otherwise each particle keeps its place and weight. */
export function resampleIfNeeded(
  key: Tensor,
  { weights, logWeights, ess }: Normalised,
): { picks: Tensor; logWeights: Tensor } {
  const count = weights.size;
  const isNeeded = less(ess, count / 2);
  return {
    picks: where(isNeeded, stratified(key, weights), arange(count)),
    logWeights: where(isNeeded, -Math.log(count), logWeights),
  };
}

/** The total weight of the items that picked each of `count` options. */
export function weightByPick(weights: Tensor, picks: Tensor, count: number): Tensor {
  return sum(where(equal(asColumns(arange(count)), picks), weights, 0), 1);
}

/**
 * Keeps the `count` heaviest components. If the lightest of those is below `threshold`, it draws
 * `count` of them by weight instead, and weighs them equally.
 */
export function reduceMixture(
  key: Tensor,
  logWeights: Tensor,
  count: number,
  threshold: number,
): { picks: Tensor; logWeights: Tensor } {
  const index = arange(logWeights.size);
  const size = Math.min(count, logWeights.size);
  const mine = asColumns(logWeights);
  const rank = sum(
    add(less(mine, logWeights), mul(equal(mine, logWeights), less(index, asColumns(index)))),
    1,
  );
  const heaviest = weightByPick(index, rank, size);
  const kept = normalise(take(logWeights, heaviest));
  const isThin = less(exp(take(logWeights, take(heaviest, full([], size - 1)))), threshold);
  return {
    picks: where(isThin, take(heaviest, categorical(key, kept.weights, size)), heaviest),
    logWeights: where(isThin, -Math.log(size), kept.logWeights),
  };
}
