// The Bernoulli likelihood with a probit link, in logarithms so that its tail is not lost.
import {
  add,
  div,
  exp,
  less,
  log,
  log1p,
  mul,
  neg,
  reshape,
  square,
  sub,
  where,
  type Tensor,
} from '../engine';
import { expectation, marginalRule, pointsOf } from './quadrature';

const QUADRATURE_POINTS = 20;
/** From here Φ is 1 to nine digits. Its slope is dropped, before it sinks to the slow subnormal numbers. */
const CERTAIN = 6;

/** erfc x = t exp(−x² + Σ cₖ tᵏ) with t = 1 / (1 + x / 2), to a relative 1.2 · 10⁻⁷ for all x ≥ 0 (Press et al., 1992). */
const ERFC = [
  -1.26551223, 1.00002368, 0.37409196, 0.09678418, -0.18628806, 0.27886807, -1.13520398, 1.48851587,
  -0.82215223, 0.17087277,
];

/** log Φ(z) */
export function logPhi(z: Tensor): Tensor {
  const isNegative = less(z, 0);
  const x = mul(where(isNegative, neg(z), z), Math.SQRT1_2);
  const t = div(1, add(mul(x, 0.5), 1));
  const series = ERFC.slice(1).reduceRight((higher: Tensor, c) => mul(add(higher, c), t), mul(t, 0));
  const logTail = sub(add(log(t), add(series, ERFC[0] - Math.LN2)), square(x));
  return where(isNegative, logTail, where(less(z, CERTAIN), log1p(neg(exp(logTail))), 0));
}

/** log (Φ(z) / Φ(−z)) of a plain number. */
export function probitLogOdds(z: number): number {
  const t = 1 / (1 + (Math.abs(z) * Math.SQRT1_2) / 2);
  const logTail = Math.log(t / 2) + ERFC.reduceRight((higher, c) => higher * t + c) - (z * z) / 2;
  return Math.sign(z) * (Math.log1p(-Math.exp(logTail)) - logTail);
}

/** E log Φ(sign · r) for r ~ N(mean, variance), by Gauss–Hermite. All are vectors, and a sign is 1 or −1. */
export function expectedLogProbit(signs: Tensor, mean: Tensor, variance: Tensor): Tensor {
  const rule = marginalRule(QUADRATURE_POINTS);
  const [centre, spread] = [mul(signs, mean), variance].map((values) => reshape(values, [1, mean.size]));
  return reshape(expectation(rule, logPhi(pointsOf(rule, centre, spread))), [mean.size]);
}
