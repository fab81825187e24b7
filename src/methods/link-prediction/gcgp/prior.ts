// The convolved prior: g = P f with f ~ GP(0, k), so K̂ = P K Pᵀ, where P = Π (λₖ S + (1 − λₖ) I). Nodes are rows.
import { sparseGp, type GpParameters } from '../../../blocks/gp/sparse';
import {
  add,
  addAll,
  div,
  equal,
  exp,
  less,
  matmul,
  minimum,
  mul,
  neg,
  reshape,
  square,
  sub,
  sum,
  transpose,
  where,
  type Operand,
  type Tensor,
} from '../../../engine';
import {
  arange,
  asColumns,
  asRows,
  diagonalOf,
  sideOf,
  sparseProduct,
  take,
  type SparseMatrix,
} from '../../../kernels';
import type { Neighbourhoods } from './neighbourhoods';

/** A smaller correlation counts as 0. Its products would be subnormal numbers, which are very slow. */
const LEAST_EXPONENT = -20;

export interface Domain {
  /** S = D^-½ (A + I) D^-½ */
  S: SparseMatrix;
  /** Without them, K̂ is exact and takes N² numbers. */
  sampled?: Neighbourhoods;
  jitter: number;
}

/** The GP f at the nodes, before any convolution. */
export interface Field {
  /** ν */
  variance: Tensor;
  /** X / l: [N, D] */
  scaled: Tensor;
  /** Z / l: [M, D] */
  inducing: Tensor;
  /** K_XZ: [N, M] */
  cross: Tensor;
  /** Multiplies rows by L⁻ᵀ, with L Lᵀ = K_ZZ. Of K_XZ it makes Φ. */
  whiten: (rows: Tensor) => Tensor;
}

/** exp(−|a − b|² / 2) between the rows of [..., count, D]. */
export function correlations(a: Tensor, b: Tensor): Tensor {
  const halfSquares = (x: Tensor): Tensor => mul(sum(square(x), -1), 0.5);
  const exponent = sub(matmul(a, transpose(b)), add(asColumns(halfSquares(a)), asRows(halfSquares(b))));
  return where(less(exponent, LEAST_EXPONENT), 0, exp(minimum(exponent, 0)));
}

export function fieldOf(kernel: GpParameters, x: Tensor, jitter: number): Field {
  const [, count, depth] = kernel.inducing.shape;
  const inverseLengths = exp(neg(kernel.logLengths));
  const [scaled, inducing] = [x, reshape(kernel.inducing, [count, depth])].map((rows) =>
    mul(rows, inverseLengths),
  );
  const variance = reshape(exp(mul(kernel.logSd, 2)), []);
  const cross = mul(correlations(scaled, inducing), variance);
  const whitening = transpose(
    div(reshape(sparseGp(kernel, 'se', jitter).whitening, [count, count]), variance),
  );
  return { variance, scaled, inducing, cross, whiten: (rows) => matmul(rows, whitening) };
}

/** P x */
export function convolved(S: SparseMatrix, lambdas: readonly Operand[], x: Tensor): Tensor {
  return lambdas.reduce((y: Tensor, lambda) => add(y, mul(sub(sparseProduct(S, y), y), lambda)), x);
}

export interface Covariance {
  /** K̂ᵢᵢ of every node. */
  diagonal: () => Tensor;
  /** K̂ᵢᵢ, K̂ⱼⱼ and K̂ᵢⱼ of each pair. */
  ofPairs: (i: Tensor, j: Tensor) => Tensor[];
}

function plainCovariance({ scaled, variance }: Field): Covariance {
  const ofPairs = (i: Tensor, j: Tensor): Tensor[] => {
    const distances = sum(square(sub(take(scaled, i), take(scaled, j))), -1);
    return [variance, variance, mul(exp(mul(distances, -0.5)), variance)];
  };
  return { diagonal: () => variance, ofPairs };
}

function wholeCovariance(
  S: SparseMatrix,
  lambdas: readonly Tensor[],
  { scaled, variance }: Field,
): Covariance {
  const size = scaled.shape[0];
  const matrix = convolved(S, lambdas, transpose(convolved(S, lambdas, correlations(scaled, scaled))));
  const entries = reshape(matrix, [size * size]);
  const at = (i: Tensor, j: Tensor): Tensor => mul(take(entries, add(mul(i, size), j)), variance);
  return {
    diagonal: () => mul(diagonalOf(matrix), variance),
    ofPairs: (i, j) => [at(i, i), at(j, j), at(i, j)],
  };
}

/**
 * K̂ = (P Φ)(P Φ)ᵀ + P (K − Φ Φᵀ) Pᵀ, and only the second term is taken over the sampled neighbours.
 * Both terms stay positive semi-definite, so no sample can make a predictive variance negative.
 */
function sampledCovariance(
  { nodes, once, twice }: Neighbourhoods,
  lambdas: readonly Tensor[],
  { scaled, cross, whiten, variance }: Field,
  Q: Tensor,
): Covariance {
  const [a, b = 0] = lambdas;
  const rowsOfP = addAll(
    mul(equal(arange(sideOf(nodes)), 0), mul(sub(1, a), sub(1, b))),
    mul(once, add(mul(a, sub(1, b)), mul(b, sub(1, a)))),
    mul(twice, mul(a, b)),
  );
  const around = (picks?: Tensor): Record<'weights' | 'inputs' | 'sampled' | 'exact', Tensor> => {
    const [members, weights, exact] = [nodes, rowsOfP, Q].map((all) => (picks ? take(all, picks) : all));
    const sampled = reshape(matmul(asRows(weights), take(cross, members)), exact.shape);
    return { weights, inputs: take(scaled, members), sampled: whiten(sampled), exact: whiten(exact) };
  };
  const between = (one: ReturnType<typeof around>, other: typeof one): Tensor => {
    const spread = sum(mul(correlations(one.inputs, other.inputs), asRows(other.weights)), -1);
    return add(
      mul(sum(mul(one.weights, spread), -1), variance),
      sum(sub(mul(one.exact, other.exact), mul(one.sampled, other.sampled)), -1),
    );
  };
  return {
    diagonal() {
      const all = around();
      return between(all, all);
    },
    ofPairs(i, j) {
      const [first, second] = [around(i), around(j)];
      return [between(first, first), between(second, second), between(first, second)];
    },
  };
}

/** The field after up to two convolutions: Q = P K_XZ, which is [N, M], and K̂. The inducing points are not convolved. */
export function convolvedPrior(
  { S, sampled }: Domain,
  lambdas: readonly Tensor[],
  field: Field,
): Covariance & { Q: Tensor } {
  const Q = convolved(S, lambdas, field.cross);
  if (lambdas.length === 0) return { Q, ...plainCovariance(field) };
  return {
    Q,
    ...(sampled ? sampledCovariance(sampled, lambdas, field, Q) : wholeCovariance(S, lambdas, field)),
  };
}
