import { concat, matmul, mul, transpose, zeros, type Tensor } from '../engine';
import { eye, lq, triangularSolve } from '../kernels';

/** The W that minimises |Y − W X|² + ridge |W|², for X [inputs, N] and Y [outputs, N]. X Xᵀ is never formed. */
export function leastSquares(X: Tensor, Y: Tensor, ridge: number): Tensor {
  const [inputs] = X.shape;
  const { L, Q } = lq(concat([X, mul(eye(inputs), Math.sqrt(ridge))], 1));
  const padded = concat([Y, zeros([Y.shape[0], inputs])], 1);
  return transpose(triangularSolve(L, matmul(Q, transpose(padded)), { transposed: true }));
}
