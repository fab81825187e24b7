// The Kalman recursion on batches of Gaussians: means [count, n] and covariances [count, n, n].
import {
  add,
  broadcastTo,
  concat,
  div,
  matmul,
  normal,
  reshape,
  sqrt,
  sub,
  transpose,
  where,
  type Tensor,
} from '../../engine';
import {
  asColumns,
  asRows,
  cholesky,
  choleskySolve,
  complement,
  diagonalOf,
  eye,
  lq,
  maskedCovariance,
  maskedLogDensity,
  sandwich,
  symmetrised,
  take,
  triangularSolve,
} from '../../kernels';
import type { Sensor, Transition } from './row';

export type Gaussian = { mean: Tensor; cov: Tensor };

export interface Update {
  posterior: Gaussian;
  logLikelihood: Tensor;
}

/** M v for matrices [count, rows, n] and rows v [count, n]. */
export function applyEach(M: Tensor, v: Tensor): Tensor {
  const product = matmul(M, asColumns(v));
  return reshape(product, product.shape.slice(0, -1));
}

/** [count, each, n] */
export function draw(key: Tensor, { mean, cov }: Gaussian, each: number): Tensor {
  const [count, n] = mean.shape;
  return add(asRows(mean), matmul(normal(key, [count, each, n]), transpose(cholesky(cov))));
}

/** Linearises at the mean, and adds the picked components of the noise, or its only one. Without a covariance, the state is known. */
export function predict(
  { mean, cov }: { mean: Tensor; cov?: Tensor },
  { apply, jacobian, noise }: Transition,
  picks?: Tensor,
): Gaussian {
  const [offset, Q] = [noise.means, noise.covs].map((values) =>
    picks && noise.count > 1 ? take(values, picks) : values,
  );
  return { mean: add(apply(mean), offset), cov: cov ? add(sandwich(jacobian(mean), cov), Q) : Q };
}

/** The gain for a cross-covariance and the covariance of the reading, with the gaps taken out. */
export function gainFor(
  cross: Tensor,
  readingCov: Tensor,
  residual: Tensor,
  mask: Tensor,
): { K: Tensor; v: Tensor; logLikelihood: Tensor } {
  const L = cholesky(maskedCovariance(readingCov, asColumns(mask)));
  const v = where(mask, residual, 0);
  const K = transpose(choleskySolve(L, transpose(where(mask, cross, 0))));
  return { K, v, logLikelihood: maskedLogDensity(asColumns(v), L, asColumns(mask)) };
}

/** The update on the observed entries of a reading whose residual is H (x − mean) + N(0, R). */
export function condition(prior: Gaussian, H: Tensor, R: Tensor, residual: Tensor, mask: Tensor): Update {
  const cross = matmul(prior.cov, transpose(H));
  const { K, v, logLikelihood } = gainFor(cross, add(matmul(H, cross), R), residual, mask);
  // Joseph form, because P − K H P can turn indefinite in float32.
  const cov = symmetrised(add(sandwich(complement(K, H), prior.cov), sandwich(K, R)));
  return { posterior: { mean: add(prior.mean, applyEach(K, v)), cov }, logLikelihood };
}

/** The extended Kalman update, linearised at the prior mean. */
export function update(prior: Gaussian, sensor: Sensor, picks?: Tensor): Update {
  const expected = sensor.apply(prior.mean);
  const noise = sensor.noiseAt(expected, picks);
  return condition(
    prior,
    sensor.jacobian(prior.mean),
    noise.cov,
    sub(sensor.z, add(expected, noise.mean)),
    sensor.mask,
  );
}

/**
 * The covariance of `update` alone. With more independent readings than states, it is cheaper to factor in the states:
 * for P = L Lᵀ and B = R^−½ H L, it is L (I + Bᵀ B)⁻¹ Lᵀ. Bᵀ B is never formed, since that loses the I in float32.
 */
export function updatedCovariance(prior: Gaussian, sensor: Sensor, picks?: Tensor): Tensor {
  const [count, n] = prior.mean.shape;
  if (!sensor.isIndependent || sensor.z.size <= n) return update(prior, sensor, picks).posterior.cov;
  const sd = sqrt(diagonalOf(sensor.noiseAt(sensor.apply(prior.mean), picks).cov));
  const slopes = where(sensor.mask, div(transpose(sensor.jacobian(prior.mean)), asRows(sd)), 0);
  const upper = transpose(cholesky(prior.cov));
  const root = lq(concat([broadcastTo(eye(n), [count, n, n]), matmul(upper, slopes)], -1)).L;
  const half = triangularSolve(root, upper);
  return matmul(transpose(half), half);
}
