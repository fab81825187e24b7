// The random variables of BayReL and MoReL. A Gaussian is [features, depth], and the links are [n, m].
import { divergenceTerms } from '../../blocks/graph-networks/autoencoder';
import {
  add,
  exp,
  log,
  log1p,
  maximum,
  minimum,
  mul,
  neg,
  normal,
  sigmoid,
  slice,
  square,
  sub,
  sum,
  uniform,
  type Tensor,
} from '../../engine';

export const DEPTH = 8;
export const HIDDEN = 16;
const [LEAST_LOG_SD, LARGEST_LOG_SD] = [-8, 3];

export type Gaussian = { mean: Tensor; logSd: Tensor };

/** From a layer's output [mean | log σ]. */
export function gaussianOf(heads: Tensor): Gaussian {
  const depth = heads.shape[1] / 2;
  return {
    mean: slice(heads, 0, depth, 1),
    logSd: minimum(maximum(slice(heads, depth, 2 * depth, 1), LEAST_LOG_SD), LARGEST_LOG_SD),
  };
}

export function drawFrom({ mean, logSd }: Gaussian, key: Tensor): Tensor {
  return add(mean, mul(exp(logSd), normal(key, mean.shape)));
}

const meanOverFeatures = (x: Tensor): Tensor => mul(sum(x), 1 / x.shape[0]);

/** The mean over the features of log N(z_i; mean_i, σ_i²). */
export function meanLogDensity({ mean, logSd }: Gaussian, z: Tensor): Tensor {
  const squares = square(mul(sub(z, mean), exp(neg(logSd))));
  return meanOverFeatures(sub(mul(add(squares, Math.log(2 * Math.PI)), -0.5), logSd));
}

/** The mean over the features of KL(q_i ‖ N(0, I)). */
export function meanDivergence({ mean, logSd }: Gaussian): Tensor {
  return mul(meanOverFeatures(divergenceTerms(mean, logSd)), 0.5);
}

/** B = sigmoid((logit + logit u) / temperature), for uniform u. */
export function relaxedLinks(logits: Tensor, temperature: number, key: Tensor): Tensor {
  const u = uniform(key, logits.shape);
  return sigmoid(mul(add(logits, sub(log(u), log1p(neg(u)))), 1 / temperature));
}
