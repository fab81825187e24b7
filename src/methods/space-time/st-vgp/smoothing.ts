// The posterior of the inducing values u, given pseudo-readings z = R u + N(0, I) at each step.
import { concat, full, mul, slice, zeros, type Tensor } from '../../../engine';
import {
  eye,
  kalmanFilter,
  kalmanSmoother,
  parallelFilter,
  type LinearModel,
  type Moments,
} from '../../../kernels';
import { blockMatrix, type Dynamics } from './prior';

/** R is [parts, steps, M, M] and z is [parts, steps, M, 1]. */
export type PseudoReadings = Record<'R' | 'z', Tensor>;

/** The moments of u at each step, and log p(z) of each part. Only the last has a gradient. */
export type Smoothing = Moments & { logLikelihood: Tensor };

export function modelOf({ A, Q, variance }: Dynamics, H: Tensor): LinearModel {
  const [p, n] = H.shape.slice(-2);
  return {
    A,
    Q,
    H,
    R: eye(p),
    b: zeros([n, 1]),
    d: zeros([p, 1]),
    m1: zeros([n, 1]),
    P1: mul(eye(n), variance),
  };
}

/** x ⊗ I, for a state of the M values and then their M slopes. */
export function copiesOf(x: Tensor, M: number): Tensor {
  return blockMatrix(
    [0, 1].map((i) => [0, 1].map((j) => mul(slice(slice(x, i, i + 1, 2), j, j + 1, 3), eye(M)))),
  );
}

export function smoothJointly(
  { A, Q, variance }: Dynamics,
  { R, z }: PseudoReadings,
  isParallel: boolean,
): Smoothing {
  const M = R.shape[3];
  const model = modelOf({ A: copiesOf(A, M), Q: copiesOf(Q, M), variance }, concat([R, zeros(R.shape)], 3));
  const readings = { y: z, mask: full([M, 1], 1) };
  const scanned = isParallel ? parallelFilter(model, readings) : undefined;
  const filtered = scanned ?? kalmanFilter(model, readings);
  const { mean, cov } = scanned?.smoothed ?? kalmanSmoother(model, readings, filtered);
  return {
    mean: slice(mean, 0, M, 2),
    cov: slice(slice(cov, 0, M, 2), 0, M, 3),
    logLikelihood: filtered.logLikelihood,
  };
}
