// The posterior that the sites imply, and its evidence lower bound.
import {
  add,
  addAll,
  div,
  mapTree,
  matmul,
  maximum,
  mul,
  reshape,
  sqrt,
  square,
  stopGradient,
  sub,
  sum,
  transpose,
  type Tensor,
} from '../../../engine';
import { asColumns, qr } from '../../../kernels';
import { expectedGaussian, expectedPoisson, type Cells, type Marginals, type Sites } from './likelihoods';
import { smoothMeanField } from './mean-field';
import { dynamicsOf, mixingOf, varianceFrom, type Layout, type Parameters } from './prior';
import { smoothJointly, type PseudoReadings } from './smoothing';
import type { StVgpSettings } from '.';

/** Independent parts with the same parameters. `gaps` are the time since the step before. */
export type Parts = Cells & Layout & { gaps: Tensor };
export type Variant = Pick<StVgpSettings, 'likelihood' | 'meanField' | 'scan'>;

/** The bound is their sum: E log p(y | f), −E log N(z | R u, I) and log p(z). The last two make −KL(q ‖ p). */
export type Terms = Record<'expectedFit' | 'siteTerm' | 'filterTerm', Tensor>;

/** RᵀR = Bᵀ diag(p) B and Rᵀz = Bᵀe. That precision is never formed or inverted, so it may be singular. */
function pseudoReadings(B: Tensor, { p, e }: Sites): PseudoReadings {
  const root = asColumns(sqrt(p));
  const [rows, z] = [mul(root, B), div(asColumns(e), maximum(root, 1e-15))];
  if (B.shape[2] === B.shape[3]) return { R: rows, z };
  // The basis is held still, since it has no gradient where the rows lack full rank.
  const basis = stopGradient(transpose(qr(rows).Q));
  return { R: matmul(basis, rows), z: matmul(basis, z) };
}

/**
 * The gradient holds q(u) still, which is exact once the sites have converged. The pseudo-readings are held too:
 * by Fisher's identity, their gradients in the second and third terms cancel. Under the mean field they do not.
 */
export function infer(
  parameters: Parameters,
  sites: Sites,
  parts: Parts,
  variant: Variant,
): { marginals: Marginals; terms: Terms } {
  const mixing = mixingOf(parameters, parts);
  const B = reshape(mixing.B, mixing.B.shape.toSpliced(1, 0, 1));
  const moving = pseudoReadings(B, sites);
  const pseudo = variant.meanField ? moving : mapTree(moving, (x) => stopGradient(x));
  const dynamics = dynamicsOf(parameters, parts.gaps);
  const smooth = variant.meanField ? smoothMeanField : smoothJointly;
  const { logLikelihood, ...moments } = smooth(dynamics, pseudo, variant.scan === 'parallel');
  const { mean, cov } = mapTree(moments, (x) => stopGradient(x));

  const varianceAlong = (rows: Tensor): Tensor => sum(mul(matmul(rows, cov), rows), -1);
  const marginals = {
    m: matmul(reshape(mean, mean.shape.slice(0, 3)), transpose(mixing.B)),
    v: add(varianceAlong(B), mixing.c),
  };
  const expected =
    variant.likelihood === 'poisson'
      ? expectedPoisson(parts, marginals)
      : expectedGaussian(parts, marginals, varianceFrom(parameters.logNoise));
  const { R, z } = pseudo;
  const misfit = addAll(
    sum(square(sub(z, matmul(R, mean)))),
    sum(varianceAlong(R)),
    z.size * Math.log(2 * Math.PI),
  );
  return {
    marginals,
    terms: { expectedFit: sum(expected), siteTerm: mul(misfit, 0.5), filterTerm: sum(logLikelihood) },
  };
}

export const boundOf = (terms: Terms): Tensor => addAll(...Object.values(terms));
