// Sparse, whitened Gaussian processes: the inducing values are u = L v, with L Lᵀ = K(Z, Z) and v ~ N(0, I).
// Points lie along the last axis. There are G kernels: one for each output, or one that all share.
import {
  add,
  div,
  exp,
  less,
  log,
  matmul,
  max,
  maximum,
  mul,
  neg,
  normal,
  reshape,
  square,
  stopGradient,
  sub,
  sum,
  transpose,
  where,
  type Tensor,
} from '../../engine';
import {
  asColumns,
  asRows,
  cholesky,
  diagonalOf,
  eye,
  gpConditional,
  lowerPart,
  sideOf,
  squaredDistances,
  triangularSolve,
} from '../../kernels';
import { KERNELS, type KernelName } from './kernels';

/** As a share of the kernel's variance. */
export const JITTER = 1e-4;

export type GpParameters = {
  /** Z: [G, M, inputs] */
  inducing: Tensor;
  /** [G, inputs] */
  logLengths: Tensor;
  /** [G, 1] */
  logSd: Tensor;
};

export interface SparseGp {
  /** k(Z, s) / k(s, s) for inputs s [inputs, N]: [G, M, N]. */
  correlations: (inputs: Tensor) => Tensor;
  /** It turns those into features: [G, M, M]. */
  whitening: Tensor;
  /** a(s) = L⁻¹ k(Z, s): [G, M, N]. */
  features: (inputs: Tensor) => Tensor;
  /** B(s) = k(s, s) − aᵀa, the variance given v: [G, N]. */
  residualVariance: (features: Tensor) => Tensor;
  /** μ(s) and B(s), for v as `meanGiven` takes it. */
  given: (v: Tensor, inputs: Tensor) => { mean: Tensor; variance: Tensor };
}

export function sparseGp(
  { inducing, logLengths, logSd }: GpParameters,
  kernel: KernelName,
  jitter = JITTER,
): SparseGp {
  const inverseLengths = exp(neg(logLengths));
  const scaled = mul(inducing, asRows(inverseLengths));
  const identity = eye(inducing.shape[1]);
  const among = KERNELS[kernel](squaredDistances(scaled, transpose(scaled)));
  const factorWith = (extra: Tensor | number): Tensor => cholesky(add(among, mul(identity, extra)));
  const hasFailed = less(neg(max(neg(diagonalOf(stopGradient(factorWith(jitter)))))), Math.sqrt(jitter) / 2);
  const factor = factorWith(where(hasFailed, 10 * jitter, jitter));
  const whitening = mul(triangularSolve(factor, identity), asColumns(exp(logSd)));
  const scaledInputs = (inputs: Tensor): Tensor => mul(inputs, asColumns(inverseLengths));
  const correlations = (inputs: Tensor): Tensor =>
    KERNELS[kernel](squaredDistances(scaled, scaledInputs(inputs)));
  const features = (inputs: Tensor): Tensor => matmul(whitening, correlations(inputs));
  const unexplained = (explained: Tensor): Tensor => maximum(sub(exp(mul(logSd, 2)), explained), 0);
  const residualVariance = (a: Tensor): Tensor => unexplained(sum(square(a), 1));
  const given: SparseGp['given'] = (v, inputs) => {
    if (kernel === 'se' && v.shape.length === 2 && v.shape[0] === inducing.shape[0]) {
      const { mean, explained } = gpConditional(scaled, scaledInputs(inputs), whitening, v);
      return { mean, variance: unexplained(explained) };
    }
    const a = features(inputs);
    return { mean: meanGiven(v, a), variance: residualVariance(a) };
  };
  return { correlations, whitening, features, residualVariance, given };
}

/** μ(s) = aᵀv as [outputs, N], for one function v [outputs, M] or one for each point, [outputs, M, N]. */
export function meanGiven(v: Tensor, features: Tensor): Tensor {
  return v.shape.length === 3
    ? sum(mul(v, features), 1)
    : reshape(matmul(asRows(v), features), [v.shape[0], sideOf(features)]);
}

/** q(v) = N(mean, S Sᵀ) for each output, with S = (I + the part of `shear` below its diagonal) · diag(exp logSds). */
export type InducingPosterior = {
  /** [outputs, M] */
  mean: Tensor;
  /** [outputs, M] */
  logSds: Tensor;
  /** [outputs, M, M] */
  shear: Tensor;
};

export function factorOf({ shear, logSds }: InducingPosterior): Tensor {
  return mul(add(lowerPart(shear, 0), eye(sideOf(shear))), asRows(exp(logSds)));
}

export function posteriorWithFactor(mean: Tensor, factor: Tensor): InducingPosterior {
  const sds = diagonalOf(factor);
  return { mean, logSds: log(sds), shear: lowerPart(div(factor, asRows(sds)), 0) };
}

/** One function, [outputs, M], or `count` of them, [outputs, M, count]. */
export function drawInducing(q: InducingPosterior, key: Tensor, count?: number): Tensor {
  const draws = add(asColumns(q.mean), matmul(factorOf(q), normal(key, [...q.mean.shape, count ?? 1])));
  return count === undefined ? reshape(draws, q.mean.shape) : draws;
}

/** KL[q(v) ‖ N(0, I)] = (|m|² + |S|² − M) / 2 − Σ log Sᵢᵢ, summed over the outputs. */
export function inducingKl(q: InducingPosterior): Tensor {
  return sub(mul(sub(add(sum(square(q.mean)), sum(square(factorOf(q)))), q.mean.size), 0.5), sum(q.logSds));
}

/** With v integrated out: the mean aᵀm and the variance B + |Sᵀa|², both [outputs, N]. */
export function marginalAt(
  gp: SparseGp,
  q: InducingPosterior,
  inputs: Tensor,
): { mean: Tensor; variance: Tensor } {
  const a = gp.features(inputs);
  return {
    mean: meanGiven(q.mean, a),
    variance: add(gp.residualVariance(a), sum(square(matmul(transpose(factorOf(q)), a)), 1)),
  };
}
