// The evidence lower bound of y = x + noise, with g(x) ~ N(0, I).
import {
  add,
  addAll,
  div,
  exp,
  full,
  log,
  mul,
  reshape,
  softplus,
  square,
  sub,
  sum,
  tanh,
  tensor,
  type Tensor,
} from '../../../engine';
import { logDet, sparseProduct, type Spectrum } from '../../../kernels';
import { atEveryStep, delayed, dynamicsOf, priorLogDet, spaceTimeOperator, type Prior } from './prior';
import type { Readings, Structure } from './structure';
import { transitionMatrix } from './transitions';

/** x = ν + ξ · Sq_k (τ · Fq r), with r ~ N(0, I). ν, τ and ξ are [sites, steps]. */
export type Variational = {
  mean: Tensor;
  freeTau: Tensor;
  freeXi: Tensor;
  /** [steps]. Sq_k = I + ρ_k D⁻¹ A, since ξ takes up a layer's factor α D^γ. */
  freeRho: Tensor;
  temporal?: { lambda: Tensor; omega: Tensor };
};

export type Parameters = { prior: Prior; q: Variational; freeNoise?: Tensor };

export interface Evidence extends Readings {
  structure: Structure;
  spectrum: Spectrum;
  /** σ, unless it is learned. */
  noise: number;
}

/** Exact or constant readings would drive a learned σ to 0. */
export const LEAST_NOISE = 5e-4;

export function noiseOf({ freeNoise }: Parameters, fixed: number): Tensor {
  return freeNoise ? add(exp(freeNoise), LEAST_NOISE) : full([], fixed);
}

const asBlock = (cells: Tensor): Tensor => reshape(cells, [...cells.shape, 1]);

/** Turns white noise r into draws from q. Fq is unit triangular, and adds nothing to the entropy. */
export function drawFromQ(
  { structure, spectrum }: Evidence,
  q: Variational,
  r: Tensor,
): { x: Tensor; entropy: Tensor } {
  const { adjacency, degrees, weight } = structure.operators;
  const [tau, xi, rho] = [softplus(q.freeTau), softplus(q.freeXi), tanh(q.freeRho)];
  const diffusion = q.temporal && transitionMatrix({ ...structure, transition: 'diffusion' }, q.temporal);
  const inTime = diffusion
    ? sub(
        r,
        atEveryStep((flat) => sparseProduct(diffusion, flat), delayed(r, 1)),
      )
    : r;
  const scaled = mul(asBlock(tau), inTime);
  const { pattern } = adjacency;
  const averaging = { pattern, values: tensor(weight.map((w, entry) => w / degrees[pattern.row[entry]])) };
  const around = atEveryStep((flat) => sparseProduct(averaging, flat), scaled);
  return {
    x: addAll(asBlock(q.mean), mul(asBlock(xi), scaled), mul(asBlock(mul(xi, rho)), around)),
    entropy: add(sum(log(mul(tau, xi))), sum(logDet(spectrum, rho))),
  };
}

/**
 * (E_q[−|g(x)|²/2 − Σ m (y − x)² / 2σ²] + log |det G| − M log σ + the entropy of q) for each cell, without constants.
 * `r` is white noise of [sites, steps, samples].
 */
export function elbo(evidence: Evidence, parameters: Parameters, r: Tensor): Tensor {
  const { structure, spectrum, y, mask } = evidence;
  const [sites, steps, samples] = r.shape;
  const { x, entropy } = drawFromQ(evidence, parameters.q, r);
  const sigma = noiseOf(parameters, evidence.noise);
  const z = spaceTimeOperator(dynamicsOf(structure, parameters.prior)).affine(x);
  const errors = mul(tensor(mask, [sites, steps, 1]), sub(tensor(y, [sites, steps, 1]), x));
  const total = addAll(
    mul(add(sum(square(z)), div(sum(square(errors)), square(sigma))), -0.5 / samples),
    priorLogDet(structure, spectrum, parameters.prior),
    mul(log(sigma), -mask.reduce((a, b) => a + b)),
    entropy,
  );
  return div(total, sites * steps);
}
