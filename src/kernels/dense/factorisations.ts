// Batched factorisations and solves, with gradients (Murray, 2016; Seeger et al., 2017).
import choleskyShader from '../../../shaders/dense/cholesky.wgsl?raw';
import lqShader from '../../../shaders/dense/lq.wgsl?raw';
import luShader from '../../../shaders/dense/lu.wgsl?raw';
import small from '../../../shaders/dense/small.wgsl?raw';
import solveShader from '../../../shaders/dense/triangular-solve.wgsl?raw';
import {
  add,
  applyOp,
  broadcastShapes,
  broadcastTo,
  log,
  matmul,
  mul,
  neg,
  pullback,
  showShape,
  sizeOf,
  sub,
  sum,
  sumTo,
  trace,
  transpose,
  zeros,
  type GradientContext,
  type KernelContext,
  type Tensor,
} from '../../engine';
import { workersOf } from '../chunks';
import twin from './factorisations.as?wasm';
import { diagonalOf, lowerPart, sideOf, symmetrised } from './matrices';

function batchOf(matrix: Tensor): number {
  return sizeOf(matrix.shape.slice(0, -2));
}

function assertSquare(name: string, matrix: Tensor): number {
  if (matrix.shape.length < 2 || matrix.shape.at(-2) !== sideOf(matrix))
    throw new Error(`${name} needs square matrices, not ${showShape(matrix.shape)}`);
  return sideOf(matrix);
}

/** L⁻¹ b, or L⁻ᵀ b. Only the lower triangle of L is read, and a zero on its diagonal gives a zero row. */
export function triangularSolve(L: Tensor, right: Tensor, { transposed = false } = {}): Tensor {
  const n = assertSquare('triangularSolve', L);
  if (right.shape.at(-2) !== n)
    throw new Error(`Cannot solve ${showShape(L.shape)} for ${showShape(right.shape)}`);
  const columns = sideOf(right);
  const batchShape = broadcastShapes([L.shape.slice(0, -2), right.shape.slice(0, -2)]);
  const batch = sizeOf(batchShape);
  const lowerStep = batchOf(L) === 1 ? 0 : n * n;
  const inputs = [
    lowerStep ? broadcastTo(L, [...batchShape, n, n]) : L,
    broadcastTo(right, [...batchShape, n, columns]),
  ];
  const lower = ({ plan, inputs: [matrix, b], outputs: [x] }: KernelContext): void =>
    plan.launch({
      shader: solveShader,
      threads: n && batch * columns,
      twin: [twin, 'triangularSolve'],
      division: {
        along: 'batch',
        strides: { lower: lowerStep, b: n * columns, x: n * columns },
        cost: 2 * n * n * (columns + 4),
      },
      args: { lower: matrix, b, x, batch, n, columns, lowerStep, transposed: Number(transposed) },
    });
  const gradient = pullback((g, [matrix], x) => {
    const toRight = triangularSolve(matrix, g, { transposed: !transposed });
    const outer = transposed ? matmul(x, transpose(toRight)) : matmul(toRight, transpose(x));
    return [sumTo(neg(lowerPart(outer)), matrix.shape), toRight];
  });
  return trace(
    { name: 'triangularSolve', form: { kind: 'kernel', lower }, gradient },
    inputs,
    inputs[1].shape,
  );
}

/** x L⁻¹ */
function divideRight(x: Tensor, L: Tensor): Tensor {
  return transpose(triangularSolve(L, transpose(x), { transposed: true }));
}

/**
 * The lower factor of a symmetric matrix. A direction without variance gets a zero column, so
 * semidefinite matrices need no jitter. Where a matrix is indefinite, the diagonal holds −1.
 */
export function cholesky(matrix: Tensor): Tensor {
  const n = assertSquare('cholesky', matrix);
  const batch = batchOf(matrix);
  const lower = ({ plan, inputs: [a], outputs: [result] }: KernelContext): void =>
    plan.launch({
      shader: choleskyShader + small,
      threads: n && batch,
      twin: [twin, 'cholesky'],
      division: { along: 'batch', strides: { a: n * n, lower: n * n }, cost: n * n * (n + 16) },
      args: { a, lower: result, batch, n },
    });
  const gradient = pullback((g, _, L) => {
    const middle = lowerPart(matmul(transpose(L), g), 0.5);
    return [symmetrised(divideRight(triangularSolve(L, middle, { transposed: true }), L))];
  });
  return trace({ name: 'cholesky', form: { kind: 'kernel', lower }, gradient }, [matrix], matrix.shape);
}

/** (L Lᵀ)⁻¹ b */
export function choleskySolve(L: Tensor, b: Tensor): Tensor {
  return triangularSolve(L, triangularSolve(L, b), { transposed: true });
}

/** log det (L Lᵀ) */
export function choleskyLogDet(L: Tensor): Tensor {
  return mul(sum(log(diagonalOf(L)), -1), 2);
}

function lqGradient({ outputs: [L, Q], cotangents }: GradientContext): Tensor[] {
  const [toL, toQ] = [L, Q].map((output, i) => cotangents[i] ?? zeros(output.shape));
  const half = lowerPart(sub(matmul(transpose(L), toL), matmul(toQ, transpose(Q))), 0.5);
  return [triangularSolve(L, add(toQ, matmul(add(half, transpose(half)), Q)), { transposed: true })];
}

/** A = L Q for wide A: Q has orthonormal rows, and L is the factor of A Aᵀ, which is never formed. */
export function lq(matrix: Tensor): { L: Tensor; Q: Tensor } {
  const [rows, columns] = matrix.shape.slice(-2);
  if (!(rows <= columns))
    throw new Error(`lq needs at least as many columns as rows, not ${showShape(matrix.shape)}`);
  const batch = batchOf(matrix);
  const lower = ({ plan, inputs: [a], outputs: [result, q], used }: KernelContext): void => {
    const work = plan.allocate(workersOf(plan, batch) * rows * columns);
    const args = {
      a,
      lower: result,
      q: used[1] ? q : 0,
      work,
      batch,
      rows,
      columns,
      needsQ: Number(used[1]),
    };
    plan.launch({ shader: lqShader + small, threads: rows && batch, twin: [twin, 'lq'], args });
  };
  const [L, Q] = applyOp(
    { name: 'lq', form: { kind: 'kernel', lower }, gradient: lqGradient },
    [matrix],
    [{ shape: matrix.shape.with(-1, rows), dtype: 'float' }, matrix],
  );
  return { L, Q };
}

/** The thin QR of a tall matrix, with no negative entry on the diagonal of R. */
export function qr(matrix: Tensor): { Q: Tensor; R: Tensor } {
  const { L, Q } = lq(transpose(matrix));
  return { Q: transpose(Q), R: transpose(L) };
}

function luGradient({ outputs: [L, U, P], cotangents }: GradientContext): Tensor[] {
  const [toL, toU] = [L, U].map((output, i) => cotangents[i] ?? zeros(output.shape));
  const middle = add(
    lowerPart(matmul(transpose(L), toL), 0),
    transpose(lowerPart(matmul(U, transpose(toU)))),
  );
  return [matmul(transpose(P), divideRight(triangularSolve(L, middle, { transposed: true }), transpose(U)))];
}

/** P A = L U with row pivoting; L has a unit diagonal. */
export function lu(matrix: Tensor): { L: Tensor; U: Tensor; P: Tensor } {
  const n = assertSquare('lu', matrix);
  const batch = batchOf(matrix);
  const lower = ({ plan, inputs: [a], outputs: [result, upper, permutation] }: KernelContext): void =>
    plan.launch({
      shader: luShader + small,
      threads: n && batch,
      twin: [twin, 'lu'],
      division: {
        along: 'batch',
        strides: { a: n * n, lower: n * n, upper: n * n, permutation: n * n },
        cost: n * n * (n + 32),
      },
      args: { a, lower: result, upper, permutation, batch, n },
    });
  const [L, U, P] = applyOp(
    { name: 'lu', form: { kind: 'kernel', lower }, gradient: luGradient },
    [matrix],
    [matrix, matrix, matrix],
  );
  return { L, U, P };
}

/** A⁻¹ b for any invertible A. */
export function solve(matrix: Tensor, b: Tensor): Tensor {
  const { L, U, P } = lu(matrix);
  return triangularSolve(transpose(U), triangularSolve(L, matmul(P, b)), { transposed: true });
}
