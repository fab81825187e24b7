// The keep rate π of each layer: fixed, a learned point, or drawn from q(π) = a b π^(a−1) (1 − π^a)^(b−1).
import { logGammaOf } from '../../../blocks/distributions';
import { logGamma } from '../../../data/statistics';
import {
  add,
  addAll,
  div,
  exp,
  expm1,
  full,
  grad,
  log,
  log1p,
  maximum,
  minimum,
  mul,
  neg,
  sigmoid,
  softplus,
  sub,
  sum,
  tensor,
  uniform,
  zeros,
  type HostRandom,
  type Tensor,
  type Values,
} from '../../../engine';
import type { Regulariser } from './regularisers';

const EULER = 0.5772156649015329;
/** float32 cannot tell a rate any nearer to 1 from 1. */
const MARGIN = 1e-6;

/** Each tensor is [layers]. */
export type Kumaraswamy = { a: Tensor; b: Tensor };
/** a and b before their softplus, or the logit of a point; neither for a fixed rate. */
export type KeepRates = { shapes?: Kumaraswamy; logit?: Tensor };

export const logit = (p: Tensor): Tensor => sub(log(p), log1p(neg(p)));
const inside = (p: Tensor): Tensor => minimum(maximum(p, MARGIN), 1 - MARGIN);
const digamma = grad((x: Tensor) => sum(logGammaOf(x)));
const positive = ({ a, b }: Kumaraswamy): Kumaraswamy => ({ a: softplus(a), b: softplus(b) });

export function newKeepRates(kind: Regulariser['rates'], layers: number, random: HostRandom): KeepRates {
  const between = (low: number, high: number): Tensor =>
    tensor(new Float64Array(layers).map(() => random.uniform(low, high)));
  if (kind === 'beta') return { shapes: { a: between(1, 1.5), b: between(0.49, 0.51) } };
  return kind === 'point' ? { logit: zeros([layers]) } : {};
}

/** π = (1 − u^(1/b))^(1/a) */
export function kumaraswamyDraw({ a, b }: Kumaraswamy, u: Tensor): Tensor {
  return inside(exp(div(log(neg(expm1(div(log(inside(u)), b)))), a)));
}

/** KL(q ‖ Beta(α, 1)) */
export function kumaraswamyKl({ a, b }: Kumaraswamy, alpha: number): Tensor {
  return addAll(
    mul(sub(div(alpha, a), 1), addAll(EULER, digamma(b), div(1, b))),
    log(div(mul(a, b), alpha)),
    sub(div(1, b), 1),
  );
}

export function drawKeepRates(rates: KeepRates, fixed: number, layers: number, key: Tensor): Tensor {
  if (rates.shapes) return kumaraswamyDraw(positive(rates.shapes), uniform(key, [layers]));
  return rates.logit ? inside(sigmoid(rates.logit)) : full([layers], fixed);
}

export function ratesKl({ shapes }: KeepRates, alpha: number): Tensor {
  return shapes ? sum(kumaraswamyKl(positive(shapes), alpha)) : zeros([]);
}

/** z = sigmoid((logit π + logit u) / t) */
export function concreteMask(keep: Tensor, u: Tensor, temperature: number): Tensor {
  return sigmoid(mul(add(logit(keep), logit(u)), 1 / temperature));
}

export interface LearnedRate {
  mean: number;
  density?: (keep: number) => number;
}

export function learnedRates({
  shapes,
  logit: logits = new Float64Array(),
}: Values<KeepRates>): LearnedRate[] {
  if (!shapes) return Array.from(logits, (value) => ({ mean: 1 / (1 + Math.exp(-value)) }));
  return Array.from(shapes.a, (_, layer) => {
    const [a, b] = [shapes.a, shapes.b].map((raw) => Math.log1p(Math.exp(raw[layer])));
    return {
      mean: b * Math.exp(logGamma(1 + 1 / a) + logGamma(b) - logGamma(1 + 1 / a + b)),
      density: (keep) => a * b * keep ** (a - 1) * (1 - keep ** a) ** (b - 1),
    };
  });
}
