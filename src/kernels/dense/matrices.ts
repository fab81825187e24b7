// Matrices are the last two axes; all before them are batch axes.
import {
  add,
  column,
  equal,
  less,
  mul,
  reshape,
  sum,
  tensor,
  transpose,
  where,
  type Operand,
  type Tensor,
} from '../../engine';

function counting(n: number): Float64Array {
  return Float64Array.from({ length: n }, (_, i) => i);
}

/** 0, 1, …, n − 1 */
export function arange(n: number): Tensor {
  return tensor(counting(n));
}

export function eye(n: number): Tensor {
  return equal(column(counting(n)), arange(n));
}

export function sideOf(matrix: Tensor): number {
  return matrix.shape[matrix.shape.length - 1];
}

/** Keeps what is below the diagonal, and the diagonal times `onDiagonal`. */
export function lowerPart(matrix: Tensor, onDiagonal: Operand = 1): Tensor {
  const n = sideOf(matrix);
  return where(less(arange(n), column(counting(n))), matrix, where(eye(n), mul(matrix, onDiagonal), 0));
}

export function diagonalOf(matrix: Tensor): Tensor {
  return sum(where(eye(sideOf(matrix)), matrix, 0), -1);
}

export function symmetrised(matrix: Tensor): Tensor {
  return mul(add(matrix, transpose(matrix)), 0.5);
}

/** [..., n] as [..., n, 1]. */
export function asColumns(vectors: Tensor): Tensor {
  return reshape(vectors, [...vectors.shape, 1]);
}

/** [..., n] as [..., 1, n]. */
export function asRows(vectors: Tensor): Tensor {
  return reshape(vectors, vectors.shape.toSpliced(-1, 0, 1));
}

export function diagonalMatrix(vectors: Tensor): Tensor {
  return where(eye(sideOf(vectors)), asColumns(vectors), 0);
}
