// Natural-gradient ascent on a batch of Gaussians (Salimbeni, Eleftheriadis and Hensman, 2018).
import {
  add,
  div,
  equal,
  less,
  matmul,
  maximum,
  minimum,
  mul,
  reshape,
  sqrt,
  square,
  sub,
  sum,
  transpose,
  where,
  type Operand,
  type Tensor,
} from '../engine';
import {
  asColumns,
  cholesky,
  choleskySolve,
  diagonalOf,
  eye,
  lowerPart,
  sideOf,
  symmetrised,
} from '../kernels';

/** N(mean, Σ) with Σ = S Sᵀ. The mean is [..., M], and the factor S is [..., M, M] and lower triangular. */
export type FactoredGaussian = { mean: Tensor; factor: Tensor };

/** A step that would leave less than this share of the precision, in any direction, is shortened. */
const LEAST_SHARE = 0.1;

/** The Frobenius norm, as [..., 1, 1]. It is never 0. */
function lengthOf(x: Tensor): Tensor {
  return maximum(sqrt(sum(sum(square(x), -1, { keepAxis: true }), -2, { keepAxis: true })), 1e-20);
}

/**
 * Σ⁻¹ ← Σ⁻¹ − 2ρ G and Σ⁻¹m ← Σ⁻¹m + ρ (∂/∂m − 2 G m), with G = ∂/∂Σ, from the gradient in the mean and the factor.
 * It works where the old Gaussian is standard, so Σ is never inverted. With `longestMove`, ρ is cut so that the
 * gradient moves the mean by about that many standard deviations at most.
 */
export function naturalStep(
  { mean, factor: S }: FactoredGaussian,
  gradient: FactoredGaussian,
  rate: Operand,
  { longestMove }: { longestMove?: number } = {},
): FactoredGaussian {
  const identity = eye(sideOf(S));
  const pull = matmul(transpose(S), asColumns(gradient.mean));
  // 2 Sᵀ G S, by the derivative of the Cholesky factor.
  const W = mul(symmetrised(lowerPart(matmul(transpose(S), lowerPart(gradient.factor)), 0.5)), 2);
  const asked = longestMove === undefined ? rate : minimum(rate, div(longestMove, lengthOf(pull)));

  const pivots = diagonalOf(cholesky(sub(mul(identity, 1 - LEAST_SHARE), mul(W, asked))));
  const isSafe = asColumns(equal(sum(less(0, pivots), -1, { keepAxis: true }), sideOf(S)));
  const rho = where(isSafe, asked, div(0.5, lengthOf(W)));

  const covariance = choleskySolve(cholesky(sub(identity, mul(W, rho))), identity);
  return {
    mean: add(mean, reshape(matmul(S, matmul(covariance, mul(pull, rho))), mean.shape)),
    factor: matmul(S, cholesky(covariance)),
  };
}
