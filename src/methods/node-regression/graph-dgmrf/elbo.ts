// The evidence lower bound of y = x + X w + noise, with g(x) ~ N(0, I) and w ~ N(0, I / k²).
import type { GraphOperators } from '../../../blocks/graph-operators';
import {
  add,
  addAll,
  exp,
  full,
  log,
  matmul,
  mul,
  sigmoid,
  softplus,
  split,
  square,
  sub,
  sum,
  tanh,
  type Tensor,
} from '../../../engine';
import type { Spectrum } from '../../../kernels';
import { layersLogDet, layerStack, type Layer } from '../../../blocks/dgmrf-layers';
import { independentDraws, type Draws } from './draws';

/** Unconstrained scalars: ρ = tanh(freeRho) and γ = sigmoid(freeGamma). For `logAlpha`, see `logPivot`. */
export type FreeLayer = { logAlpha: Tensor; freeRho: Tensor; freeGamma: Tensor; bias?: Tensor };

export type Parameters = {
  prior: FreeLayer[];
  logNoise: Tensor;
  /** q(x) is x = ν + ξ · Gq(τ · r) with r ~ N(0, I). ν, τ and ξ are [nodes, 1]; mean field has no ξ. */
  q: { mean: Tensor; freeTau: Tensor; freeXi?: Tensor; layers: FreeLayer[] };
  /** q(w) is diagonal. Both are [features, 1]. */
  coefficients?: { mean: Tensor; freeSd: Tensor };
};

/** What is fixed while the model trains. */
export interface Structure {
  operators: GraphOperators;
  fixedGamma?: number;
  /**
   * A free layer's `logAlpha` is the log of its scale α d^γ at the degree d = exp(logPivot), which is 1 by default.
   * About a typical degree, a change of γ needs no change of the other to make up for it.
   */
  logPivot?: number;
  /** X is [nodes, features], and `precision` is k. */
  features?: { X: Tensor; precision: number };
}

/** Both [nodes, 1]; y is 0 where the mask is. */
export type Observations = { y: Tensor; mask: Tensor };

export function constrain(
  { logAlpha, freeRho, freeGamma, bias }: FreeLayer,
  fixedGamma?: number,
  logPivot = 0,
): Layer {
  const gamma = fixedGamma === undefined ? sigmoid(freeGamma) : full([], fixedGamma);
  return {
    logAlpha: logPivot === 0 ? logAlpha : sub(logAlpha, mul(gamma, logPivot)),
    rho: tanh(freeRho),
    gamma,
    bias: bias ?? 0,
  };
}

/**
 * E_q[−|g(x)|²/2 − Σ m (y − x − X w)² / 2σ²] + log |det G| − M log σ + the entropy of q − the KL term of w.
 * Constants are left out, as in the paper: add N/2 − (M/2) log 2π for the bound on log p(y).
 */
export function elbo(
  { prior: freePrior, logNoise, q, coefficients }: Parameters,
  {
    operators,
    fixedGamma,
    logPivot,
    features,
    spectrum,
    y,
    mask,
  }: Structure & Observations & { spectrum: Spectrum },
  key: Tensor,
  samples: number,
  draws: Draws = independentDraws,
): Tensor {
  const [fieldKey, coefficientKey] = split(key);
  const prior = freePrior.map((layer) => constrain(layer, fixedGamma, logPivot));
  const qLayers = q.layers.map((layer) => constrain(layer, undefined, logPivot));

  const tau = softplus(q.freeTau);
  const xi = q.freeXi ? softplus(q.freeXi) : 1;
  const noise = draws(fieldKey, operators.size, samples);
  const x = add(q.mean, mul(xi, layerStack(operators, qLayers).linear(mul(tau, noise))));
  const terms = [sum(log(mul(tau, xi))), layersLogDet(operators, spectrum, [...prior, ...qLayers])];

  let fitted = x;
  if (features && coefficients) {
    const sd = softplus(coefficients.freeSd);
    const w = add(coefficients.mean, mul(sd, draws(coefficientKey, sd.size, samples)));
    fitted = add(x, matmul(features.X, w));
    terms.push(
      sum(sub(log(sd), mul(add(square(coefficients.mean), square(sd)), features.precision ** 2 / 2))),
    );
  }

  const roughness = sum(square(layerStack(operators, prior).affine(x)));
  const misfit = mul(sum(square(mul(mask, sub(y, fitted)))), exp(mul(logNoise, -2)));
  return sub(addAll(mul(add(roughness, misfit), -0.5 / noise.shape[1]), ...terms), mul(sum(mask), logNoise));
}
