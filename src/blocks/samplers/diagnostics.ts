// How far to trust a Markov chain, and whether its draws look Gaussian.
import { momentsOf } from '../../data/statistics';
import { add, div, mean, minimum, mul, reshape, slice, sqrt, square, sub, type Tensor } from '../../engine';

/** With fewer, the test's approximation of the kurtosis is poor. */
const FEWEST_DRAWS_TO_TEST = 20;
/** Gives a quantity that never moves a ratio of 1. It needs float64. */
const TINY = 1e-300;

function variance(x: Tensor, axis = 0): Tensor {
  return mean(square(sub(x, mean(x, axis, { keepAxis: true }))), axis);
}

function inBatches(draws: Tensor, batches: number, length: number): Tensor {
  return reshape(slice(draws, 0, batches * length), [batches, length, draws.shape[1]]);
}

/** Of each column of [draws, quantities], by batch means. It cannot fall far below √draws, however slow the chain. */
export function effectiveSizes(draws: Tensor): Tensor {
  const [count] = draws.shape;
  const length = Math.floor(Math.sqrt(count));
  const batches = Math.floor(count / length);
  const means = mean(inBatches(draws, batches, length), 1);
  return minimum(div(batches - 1, div(add(variance(means), TINY), add(variance(draws), TINY))), count);
}

/** R̂ between the two halves of each column (Gelman et al., 2013). Well above 1, the chain is still drifting. */
export function splitRHats(draws: Tensor): Tensor {
  const n = draws.shape[0] >> 1;
  const halves = inBatches(draws, 2, n);
  const within = mul(mean(variance(halves, 1), 0), n / (n - 1));
  const between = mul(variance(mean(halves, 1)), 2);
  return sqrt(add((n - 1) / n, div(between, add(within, TINY))));
}

/** D'Agostino (1970) */
function skewnessScore(skewness: number, n: number): number {
  const y = skewness * Math.sqrt(((n + 1) * (n + 3)) / (6 * (n - 2)));
  const beta = (3 * (n * n + 27 * n - 70) * (n + 1) * (n + 3)) / ((n - 2) * (n + 5) * (n + 7) * (n + 9));
  const w2 = Math.sqrt(2 * (beta - 1)) - 1;
  return Math.asinh(y * Math.sqrt((w2 - 1) / 2)) / Math.sqrt(Math.log(w2) / 2);
}

/** Anscombe and Glynn (1983) */
function kurtosisScore(kurtosis: number, n: number): number {
  const spread = Math.sqrt((24 * n * (n - 2) * (n - 3)) / ((n + 1) ** 2 * (n + 3) * (n + 5)));
  const x = (kurtosis - (3 * (n - 1)) / (n + 1)) / spread;
  const skew =
    ((6 * (n * n - 5 * n + 2)) / ((n + 7) * (n + 9))) *
    Math.sqrt((6 * (n + 3) * (n + 5)) / (n * (n - 2) * (n - 3)));
  const A = 6 + (8 / skew) * (2 / skew + Math.sqrt(1 + 4 / skew ** 2));
  const root = Math.cbrt((1 - 2 / A) / (1 + x * Math.sqrt(2 / (A - 4))));
  return (1 - 2 / (9 * A) - root) / Math.sqrt(2 / (9 * A));
}

/** The p-value of D'Agostino and Pearson's K², for independent draws. Too few draws, or equal ones, have none. */
export function normalityP(draws: Float64Array): number | undefined {
  const { mean: centre, sd, count } = momentsOf(draws);
  if (count < FEWEST_DRAWS_TO_TEST || sd === 0) return undefined;
  const moment = (order: number): number =>
    draws.reduce((total, value) => total + ((value - centre) / sd) ** order, 0) / count;
  return Math.exp(-(skewnessScore(moment(3), count) ** 2 + kurtosisScore(moment(4), count) ** 2) / 2);
}

/** The same for a chain, thinned to its effective size: correlated draws fail the test by themselves. */
export function chainNormalityP(draws: Float64Array, effectiveSize: number): number | undefined {
  const stride = Math.max(1, Math.round(draws.length / effectiveSize));
  return normalityP(draws.filter((_, i) => i % stride === 0));
}
