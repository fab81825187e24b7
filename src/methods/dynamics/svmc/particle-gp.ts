// Each particle's own Gaussian posterior over the whitened inducing values, given its own path.
import { sparseGp, type SparseGp } from '../../../blocks/gp/sparse';
import {
  add,
  div,
  full,
  matmul,
  maximum,
  mul,
  reshape,
  sub,
  sum,
  tensor,
  transpose,
  type Operand,
  type Tensor,
} from '../../../engine';
import { asColumns, asRows } from '../../../kernels';
import type { SvmcSettings } from '.';

const JITTER = 1e-5;

/** μ [N, M, states], and Γ [N, M, M], which all states share. */
export type Posteriors = { mean: Tensor; cov: Tensor };

/** In [−1, 1]: a grid, or in more than two dimensions the additive sequence of the generalised golden ratio. */
export function spreadPoints(count: number, dimensions: number): number[][] {
  const at = (i: number, of: number): number => (of > 1 ? (2 * i) / (of - 1) - 1 : 0);
  const across = dimensions === 1 ? count : Math.ceil(Math.sqrt(count));
  if (dimensions <= 2) {
    const down = Math.round(count / across);
    return Array.from({ length: across * down }, (_, i) =>
      [at(i % across, across), at(Math.floor(i / across), down)].slice(0, dimensions),
    );
  }
  let ratio = 2;
  for (let i = 0; i < 30; i++) ratio = (1 + ratio) ** (1 / (dimensions + 1));
  return Array.from({ length: count }, (_, i) =>
    Array.from({ length: dimensions }, (__, k) => 2 * ((0.5 + i / ratio ** (k + 1)) % 1) - 1),
  );
}

export function fixedGp(
  points: readonly number[][],
  { lengthScale, kernelVariance }: Pick<SvmcSettings, 'lengthScale' | 'kernelVariance'>,
): SparseGp {
  const [count, inputs] = [points.length, points[0].length];
  const parameters = {
    inducing: tensor(points.flat(), [1, count, inputs]),
    logLengths: full([1, inputs], Math.log(lengthScale)),
    logSd: full([1, 1], Math.log(kernelVariance) / 2),
  };
  return sparseGp(parameters, 'se', JITTER);
}

/** A random walk of variance σz² on u = L v adds σz² L⁻¹L⁻ᵀ to Γ. */
export function drifted(
  { mean, cov }: Posteriors,
  { whitening }: SparseGp,
  { drift, kernelVariance }: Pick<SvmcSettings, 'drift' | 'kernelVariance'>,
): Posteriors {
  return {
    mean,
    cov:
      drift > 0 ? add(cov, mul(matmul(whitening, transpose(whitening)), (drift / kernelVariance) ** 2)) : cov,
  };
}

export type Jump = {
  /** μᵀa: [N, states] */
  mean: Tensor;
  /** B + aᵀΓa, without the process noise: [N, 1] */
  variance: Tensor;
  /** Γa: [N, M] */
  leverage: Tensor;
};

/** Each particle's next jump from its own inputs [N, inputs], with the inducing values integrated out. */
export function jumpOf(gp: SparseGp, { mean, cov }: Posteriors, inputs: Tensor): Jump {
  const features = gp.features(transpose(inputs));
  const a = transpose(reshape(features, features.shape.slice(1)));
  const leverage = reshape(matmul(cov, asColumns(a)), a.shape);
  const doubt = maximum(sum(mul(a, leverage), 1, { keepAxis: true }), 0);
  return {
    mean: sum(mul(mean, asColumns(a)), 1),
    variance: add(transpose(gp.residualVariance(features)), doubt),
    leverage,
  };
}

/** k = Γa / s, μ += k (jump − μᵀa)ᵀ and Γ −= s k kᵀ, where `learns` is 1. */
export function updated(
  { mean, cov }: Posteriors,
  expected: Jump,
  taken: Tensor,
  processVariance: Operand,
  learns: Operand = 1,
): Posteriors {
  const share = asColumns(div(learns, add(expected.variance, processVariance)));
  const leverage = asColumns(expected.leverage);
  return {
    mean: add(mean, mul(mul(leverage, asRows(sub(taken, expected.mean))), share)),
    // The product comes first, so that Γ stays exactly symmetric.
    cov: sub(cov, mul(mul(leverage, asRows(expected.leverage)), share)),
  };
}
