// Expectations under a Gaussian, as weighted sums over fixed points.
import { add, matmul, mul, reshape, sqrt, tensor, type Tensor } from '../engine';
import { sideOf } from '../kernels';
import { tridiagonalSpectrum, type Quadrature } from '../kernels/logdet/tridiagonal';

/** For N(0, 1), exact up to degree 2 · count − 1. From the recurrence of the Hermite polynomials (Golub and Welsch, 1969). */
export function gaussHermite(count: number): Quadrature {
  return tridiagonalSpectrum(
    new Float64Array(count),
    Array.from({ length: count - 1 }, (_, k) => Math.sqrt(k + 1)),
  );
}

/** Points of a standard normal in several dimensions. */
export interface GaussianRule {
  /** [dimensions or 1, points, 1 or N] */
  offsets: Tensor;
  weights: readonly number[];
}

/** Gauss–Hermite with every dimension at the same node. It suits a function that treats each dimension alone. */
export function marginalRule(count: number): GaussianRule {
  const { nodes, weights } = gaussHermite(count);
  return { offsets: tensor(nodes, [1, count, 1]), weights };
}

/** ±√d along each axis. It is exact up to degree 3, for a function that mixes the dimensions too. */
export function cubatureRule(dimensions: number): GaussianRule {
  const count = 2 * dimensions;
  const offsets = new Float64Array(dimensions * count);
  for (let d = 0; d < dimensions; d++)
    offsets.set([Math.sqrt(dimensions), -Math.sqrt(dimensions)], d * count + 2 * d);
  return {
    offsets: tensor(offsets, [dimensions, count, 1]),
    weights: Array.from({ length: count }, () => 1 / count),
  };
}

/** The rule's points for N Gaussians with independent dimensions: moments [dimensions, N] give [dimensions, points, N]. */
export function pointsOf({ offsets }: GaussianRule, mean: Tensor, variance: Tensor): Tensor {
  const shape = [mean.shape[0], 1, sideOf(mean)];
  return add(reshape(mean, shape), mul(reshape(sqrt(variance), shape), offsets));
}

/** Values at those points, [outputs, points, N], as their expectation [outputs, N]. */
export function expectation({ weights }: GaussianRule, values: Tensor): Tensor {
  return reshape(matmul(tensor(weights, [1, weights.length]), values), [values.shape[0], sideOf(values)]);
}
