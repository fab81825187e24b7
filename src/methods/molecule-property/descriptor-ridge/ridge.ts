// Penalised least squares or logistic regression by Newton's method, with the leave-one-out outputs that it implies.
import {
  add,
  div,
  iterate,
  matmul,
  maximum,
  mul,
  sigmoid,
  square,
  sub,
  sum,
  tensor,
  transpose,
  zeros,
  type Operand,
  type Tensor,
} from '../../../engine';
import { cholesky, choleskySolve, diagonalMatrix, triangularSolve } from '../../../kernels';

const NEWTON_STEPS = 12;
/** The first weight is the intercept, which is all but free. */
const INTERCEPT_SHARE = 1e-6;

/** `L` is the Cholesky factor of the Hessian Xᵀ W X + λ I, and `leftOut` is [rows, 1]. */
export type RidgeFit = { weights: Tensor; L: Tensor; leftOut: Tensor };

/** xᵀ (L Lᵀ)⁻¹ x for each row x, as [rows, 1]. */
export function leverages(L: Tensor, X: Tensor): Tensor {
  return transpose(sum(square(triangularSolve(L, transpose(X))), 0, { keepAxis: true }));
}

/** X is [rows, columns] and y is [rows, 1]. For least squares one step is exact, and so is the leave-one-out formula. */
export function ridgeFit(X: Tensor, y: Tensor, penalty: Operand, isTwoClass: boolean): RidgeFit {
  const [, columns] = X.shape;
  const penalties = mul(tensor(new Float64Array(columns).fill(1, 1).fill(INTERCEPT_SHARE, 0, 1)), penalty);
  const local = (weights: Tensor): { output: Tensor; residual: Tensor; W: Operand; L: Tensor } => {
    const output = matmul(X, weights);
    const expected = isTwoClass ? sigmoid(output) : output;
    const W = isTwoClass ? maximum(mul(expected, sub(1, expected)), 1e-6) : 1;
    const L = cholesky(add(matmul(transpose(X), mul(W, X)), diagonalMatrix(penalties)));
    return { output, residual: sub(y, expected), W, L };
  };
  const newtonStep = (weights: Tensor): Tensor => {
    const { residual, L } = local(weights);
    const ascent = sub(matmul(transpose(X), residual), matmul(diagonalMatrix(penalties), weights));
    return add(weights, choleskySolve(L, ascent));
  };
  // A second step of least squares mends the rounding of the first.
  const weights = iterate(isTwoClass ? NEWTON_STEPS : 2, newtonStep, zeros([columns, 1]));
  const { output, residual, W, L } = local(weights);
  const h = leverages(L, X);
  return { weights, L, leftOut: sub(output, div(mul(h, residual), maximum(sub(1, mul(W, h)), 1e-6))) };
}
