// Each reading is stood in for by a Gaussian site exp(e f − p f² / 2).
import { logGammaOf, logNormal } from '../../../blocks/distributions';
import { gaussHermite } from '../../../blocks/quadrature';
import { logGamma } from '../../../data/statistics';
import { add, div, exp, log, mapTree, minimum, mul, square, sub, type Tensor } from '../../../engine';

const LARGEST_LOG_RATE = 30;
const RULE = gaussHermite(40);
const NEWTON_STEPS = 50;

/** All are [parts, steps, sites]. */
export type Sites = Record<'p' | 'e', Tensor>;
export type Marginals = Record<'m' | 'v', Tensor>;
/** y is 0 in the gaps. A count has the rate exp(f + logBin). */
export type Cells = Record<'y' | 'mask' | 'logBin', Tensor>;

export function expectedGaussian({ y, mask }: Cells, { m, v }: Marginals, noise: Tensor): Tensor {
  return mul(logNormal(add(square(sub(y, m)), v), noise), mask);
}

/** Where one natural-gradient step of size 1 ends, from any start. */
export function gaussianSites({ y, mask }: Cells, noise: Tensor): Sites {
  return { p: div(mask, noise), e: div(y, noise) };
}

function expectedRate({ logBin }: Cells, { m, v }: Marginals): Tensor {
  return exp(minimum(add(add(m, logBin), mul(v, 0.5)), LARGEST_LOG_RATE));
}

export function expectedPoisson(cells: Cells, q: Marginals): Tensor {
  const { y, mask, logBin } = cells;
  return mul(sub(sub(mul(y, add(q.m, logBin)), expectedRate(cells, q)), logGammaOf(add(y, 1))), mask);
}

/** Each count's own Laplace approximation. From flat sites, the first steps overshoot on large counts. */
export function firstPoissonSites({ y, mask, logBin }: Cells): Sites {
  const rate = mul(add(y, exp(minimum(logBin, 0))), mask);
  const mode = sub(log(add(rate, sub(1, mask))), logBin);
  return { p: rate, e: add(sub(y, rate), mul(rate, mode)) };
}

/** The natural-gradient step: towards p = −2 ∂E/∂v and e = ∂E/∂m − 2 m ∂E/∂v. */
export function nextPoissonSites(sites: Sites, cells: Cells, q: Marginals, beta: number): Sites {
  const p = mul(expectedRate(cells, q), cells.mask);
  const moved = mapTree({ p, e: add(sub(cells.y, p), mul(q.m, p)) }, (target) => mul(target, beta));
  return { p: add(mul(sites.p, 1 - beta), moved.p), e: add(mul(sites.e, 1 - beta), moved.e) };
}

/** log ∫ Poisson(y | eᶠ) N(f | m, v) df. The nodes sit around the integrand's mode, since a large count makes it narrow. */
export function countLogDensity(y: number, m: number, v: number): number {
  let mode = Math.max(m, Math.log(y + 1));
  for (let step = 0; step < NEWTON_STEPS; step++)
    mode += (y - Math.exp(mode) - (mode - m) / v) / (Math.exp(mode) + 1 / v);
  const width = 1 / Math.sqrt(Math.exp(mode) + 1 / v);
  const logJoint = (f: number): number => y * f - Math.exp(f) - (f - m) ** 2 / (2 * v);
  const peak = logJoint(mode);
  let total = 0;
  RULE.nodes.forEach(
    (x, k) => (total += RULE.weights[k] * Math.exp(logJoint(mode + width * x) - peak + (x * x) / 2)),
  );
  return peak + Math.log((total * width) / Math.sqrt(v)) - logGamma(y + 1);
}
