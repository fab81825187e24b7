// Moments go through g and h on 2n + 1 sigma points, m and m ± √(n + λ) L_i, with λ = α²(n + κ) − n.
import type { Filter } from '../../../blocks/state-space/filter';
import { applyEach, gainFor, type Gaussian } from '../../../blocks/state-space/gaussian';
import { summariseGaussians } from '../../../blocks/state-space/report';
import type { StateSpaceModel } from '../../../data/model/model';
import {
  add,
  column,
  concat,
  matmul,
  mul,
  neg,
  reshape,
  sub,
  sum,
  transpose,
  zeros,
  type Tensor,
} from '../../../engine';
import { cholesky, choleskySolve, sandwich, symmetrised } from '../../../kernels';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { UkfSettings } from '.';

/** The moments of f(x), the covariance of x with it, and each sigma point about the mean of x and of f(x). */
type Transformed = Gaussian & { cross: Tensor; offsets: Tensor; deviations: Tensor };

function unscentedFilter(
  model: StateSpaceModel,
  { smooth, alpha, beta, kappa }: UkfSettings,
): Filter<Gaussian> {
  const n = model.states.length;
  const spread = alpha ** 2 * (n + kappa);
  const weightsWith = (extra: number): Tensor =>
    column([1 - n / spread + extra, ...Array.from({ length: 2 * n }, () => 1 / (2 * spread))]);
  const [meanWeights, covWeights] = [weightsWith(0), weightsWith(1 - alpha ** 2 + beta)];

  const covariance = (a: Tensor, b: Tensor): Tensor => matmul(transpose(a), mul(covWeights, b));

  const transform = ({ mean, cov }: Gaussian, f: (x: Tensor) => Tensor): Transformed => {
    const arms = mul(transpose(cholesky(reshape(cov, [n, n]))), Math.sqrt(spread));
    const offsets = concat([zeros([1, n]), arms, neg(arms)]);
    const images = f(add(mean, offsets));
    const centre = sum(mul(meanWeights, images), 0, { keepAxis: true });
    const deviations = sub(images, centre);
    return {
      mean: centre,
      cov: covariance(deviations, deviations),
      cross: covariance(offsets, deviations),
      offsets,
      deviations,
    };
  };

  return {
    start: (initial) => initial,
    step(before, { transition, sensor }) {
      const moved = transform(before, transition.apply);
      const predicted = {
        mean: add(moved.mean, transition.noise.means),
        cov: add(moved.cov, transition.noise.covs),
      };
      // New points, so that they carry the process noise too.
      const reading = transform(predicted, sensor.apply);
      const noise = sensor.noiseAt(reading.mean);
      const S = add(reading.cov, noise.cov);
      const { K, v, logLikelihood } = gainFor(
        reading.cross,
        S,
        sub(sensor.z, add(reading.mean, noise.mean)),
        sensor.mask,
      );
      // Joseph form on the sigma points, because P − K S Kᵀ cancels to below zero when a reading is sharp.
      const left = sub(reading.offsets, reshape(matmul(reading.deviations, transpose(K)), [2 * n + 1, n]));
      const filtered = {
        mean: add(predicted.mean, applyEach(K, v)),
        cov: symmetrised(add(covariance(left, left), sandwich(K, noise.cov))),
      };

      // The regression of the new state on the old gives the smoother its gain Cov(x_t, x_{t+1}) (P⁻)⁻¹.
      const A = transpose(choleskySolve(cholesky(before.cov), moved.cross));
      const history = smooth
        ? { A, Q: sub(predicted.cov, sandwich(A, before.cov)), predicted, filtered }
        : undefined;
      return {
        state: filtered,
        report: {
          ...summariseGaussians(model, filtered, sensor),
          diagnostics: { logEvidence: logLikelihood },
          history,
        },
      };
    },
  };
}

export const { probe, fit } = sequentialMethod<UkfSettings>((model, settings) =>
  passOf(unscentedFilter(model, settings)),
);
