import {
  add,
  broadcastTo,
  concat,
  matmul,
  normal,
  reshape,
  scan,
  slice,
  split,
  sub,
  permuteAxes,
  zeros,
  type Tensor,
} from '../../engine';
import { cholesky, kalmanFilter, kalmanSmoother, type LinearModel, type Readings } from '../../kernels';

/**
 * Joint draws of the whole path about its smoothed mean, as [draws, time, n, 1] (Durbin and Koopman, 2002).
 * A path and its readings are drawn from the model without its offsets, and given the same gaps; what
 * their own smoother gets wrong has the posterior's covariance. It needs no inverse, so Q may be singular.
 */
export function pathDeviations(key: Tensor, model: LinearModel, { mask }: Readings, draws: number): Tensor {
  const [count, p] = mask.shape;
  const n = model.P1.shape[0];
  const [stepKey, readingKey] = split(key);
  const overTime = (x: Tensor): Tensor => broadcastTo(x, [count, ...x.shape.slice(-2)]);
  // Draws are columns here.
  const roots = concat([
    reshape(cholesky(model.P1), [1, n, n]),
    slice(overTime(cholesky(model.Q)), 1, count),
  ]);
  const shocks = matmul(roots, normal(stepKey, [count, n, draws]));
  const advance = (
    x: Tensor,
    { A, shock }: Record<'A' | 'shock', Tensor>,
  ): Record<'carry' | 'output', Tensor> => {
    const next = add(matmul(A, x), shock);
    return { carry: next, output: next };
  };
  const paths = scan(advance, zeros([n, draws]), { A: overTime(model.A), shock: shocks }).outputs;
  const y = add(matmul(model.H, paths), matmul(cholesky(model.R), normal(readingKey, [count, p, draws])));

  const asSeries = (x: Tensor): Tensor => reshape(permuteAxes(x, [2, 0, 1]), [draws, count, x.shape[1], 1]);
  const centred = { ...model, b: zeros([n, 1]), d: zeros([p, 1]), m1: zeros([n, 1]) };
  const readings = { y: asSeries(y), mask };
  return sub(asSeries(paths), kalmanSmoother(centred, readings, kalmanFilter(centred, readings)).mean);
}
