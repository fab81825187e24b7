// Sparse regression with the inducing values integrated out (Titsias, 2009).
import {
  add,
  addAll,
  div,
  log,
  matmul,
  mul,
  reshape,
  square,
  sub,
  sum,
  transpose,
  type Operand,
  type Tensor,
} from '../../engine';
import { asColumns, cholesky, choleskyLogDet, choleskySolve, eye, sideOf } from '../../kernels';
import { meanGiven, posteriorWithFactor, type InducingPosterior, type SparseGp } from './sparse';

export interface Collapsed {
  /** log N(e | 0, AᵀA + Q I) − Σ B / 2Q, summed over the outputs. */
  bound: Tensor;
  /** Of v given e, [outputs, M]. */
  mean: Tensor;
  /** The Cholesky factor of its precision P = I + A Aᵀ / Q. */
  precisionFactor: Tensor;
}

/** For inputs [inputs, N], values e [outputs, N] and noise Q [outputs, 1]. `mask` [N] is 0 at a point to leave out. */
export function collapsedRegression(
  gp: SparseGp,
  inputs: Tensor,
  values: Tensor,
  noiseVariance: Tensor,
  mask?: Tensor,
): Collapsed {
  const kept = (x: Tensor): Tensor => (mask ? mul(x, mask) : x);
  const all = gp.features(inputs);
  const [a, e] = [kept(all), kept(values)];
  const Q = asColumns(noiseVariance);
  const precisionFactor = cholesky(add(eye(a.shape[1]), div(matmul(a, transpose(a)), Q)));
  const mean = reshape(choleskySolve(precisionFactor, div(matmul(a, asColumns(e)), Q)), [
    e.shape[0],
    a.shape[1],
  ]);
  // |e|²/Q − rᵀP⁻¹r, written as a sum of squares so that nothing cancels.
  const misfit = add(square(sub(e, meanGiven(mean, a))), kept(gp.residualVariance(all)));
  const count: Operand = mask ? sum(mask) : sideOf(values);
  const energy = addAll(
    sum(div(misfit, noiseVariance)),
    sum(square(mean)),
    sum(choleskyLogDet(precisionFactor)),
    mul(sum(log(mul(noiseVariance, 2 * Math.PI))), count),
  );
  return { bound: mul(energy, -0.5), mean, precisionFactor };
}

/** The best q(v), N(P⁻¹r, P⁻¹). */
export function bestPosterior({ mean, precisionFactor }: Collapsed): InducingPosterior {
  return posteriorWithFactor(mean, cholesky(choleskySolve(precisionFactor, eye(sideOf(mean)))));
}
