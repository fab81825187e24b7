// The noise r behind the draws from q. The ELBO is quadratic in r, so any r with mean 0 and covariance I estimates it without bias.
import { matmul, normal, rademacher, tensor, type Tensor } from '../../../engine';

/** A block with these rows, whose columns the ELBO averages over. */
export type Draws = (key: Tensor, rows: number, count: number) => Tensor;

export const independentDraws: Draws = (key, rows, count) => normal(key, [rows, count]);

/**
 * `count` random signs for each row, turned by a Helmert matrix into `count` + 1 values with mean exactly 0 and
 * mean square exactly 1. The first makes the gradient of q's mean exact, and the second a node's own share of its variance.
 */
export const balancedDraws: Draws = (key, rows, count) => {
  const width = count + 1;
  const helmert = Float64Array.from({ length: count * width }, (_, at) => {
    const [k, j] = [Math.floor(at / width) + 1, at % width];
    return (j < k ? 1 : j === k ? -k : 0) * Math.sqrt(width / (count * k * (k + 1)));
  });
  return matmul(rademacher(key, [rows, count]), tensor(helmert, [count, width]));
};
