// The spatial mean field: each update is joint, and then the covariance between the M processes is dropped.
import {
  add,
  broadcastTo,
  concat,
  div,
  full,
  iterate,
  mapTree,
  matmul,
  maximum,
  mul,
  permuteAxes,
  reshape,
  scan,
  slice,
  square,
  sub,
  sum,
  transpose,
  zeros,
  type Tensor,
} from '../../../engine';
import {
  asColumns,
  asRows,
  cholesky,
  choleskySolve,
  complement,
  diagonalMatrix,
  eye,
  kalmanSmoother,
  maskedLogDensity,
  parallelFilter,
  sandwich,
  triangularSolve,
  type Filtered,
  type Moments,
} from '../../../kernels';
import { associativeScan } from '../../../kernels/kalman/parallel';
import type { Dynamics } from './prior';
import { copiesOf, modelOf, type PseudoReadings, type Smoothing } from './smoothing';

const SWEEPS = 10;

/** Over [parts · M, steps]: each process is a series of its own, with two states. */
type Blockwise = { smoothed: Moments; logLikelihood: Tensor };

const swapLeading = (x: Tensor): Tensor => permuteAxes(x, [1, 0, 2, 3]);

/** The first entry of each process's mean or covariance, as [parts, steps, M]. */
function ofValues(x: Tensor, M: number): Tensor {
  const [blocks, steps] = x.shape;
  return transpose(reshape(slice(slice(x, 0, 1, 2), 0, 1, 3), [blocks / M, M, steps]));
}

function perBlock({ A, Q, variance }: Dynamics, { R }: PseudoReadings): Dynamics {
  const [parts, steps, , M] = R.shape;
  const spread = (x: Tensor): Tensor =>
    reshape(broadcastTo(reshape(x, [x.shape[0], 1, x.shape[1], 4]), [parts, M, steps, 4]), [
      parts * M,
      steps,
      2,
      2,
    ]);
  return { A: spread(A), Q: spread(Q), variance };
}

/** For predicted variances W [..., M]: the factor L of T = R W Rᵀ + I, and the diagonal of Rᵀ T⁻¹ R. */
function innovationOf(R: Tensor, W: Tensor): Record<'L' | 'shrink', Tensor> {
  const L = cholesky(add(matmul(mul(R, asRows(W)), transpose(R)), eye(R.shape[R.shape.length - 1])));
  return { L, shrink: sum(square(triangularSolve(L, R)), -2) };
}

/** For predicted means w [..., M, 1]: Rᵀ T⁻¹ (z − R w), and the log density of z. */
function surpriseOf({ R, z }: PseudoReadings, L: Tensor, w: Tensor): Record<'pull' | 'term', Tensor> {
  const residual = sub(z, matmul(R, w));
  return {
    pull: matmul(transpose(R), choleskySolve(L, residual)),
    term: maskedLogDensity(residual, L, full(z.shape.slice(-2), 1)),
  };
}

function stepByStep(dynamics: Dynamics, pseudo: PseudoReadings): Blockwise {
  const [parts, , , M] = pseudo.R.shape;
  const blocks = parts * M;
  const each = perBlock(dynamics, pseudo);
  const step = (
    before: Moments,
    now: PseudoReadings & Record<'A' | 'Q', Tensor>,
  ): { carry: Moments; output: Omit<Filtered, 'logLikelihood'> & { term: Tensor } } => {
    const predicted = { mean: matmul(now.A, before.mean), cov: add(sandwich(now.A, before.cov), now.Q) };
    const withValue = slice(predicted.cov, 0, 1, 2);
    const { L, shrink } = innovationOf(now.R, reshape(slice(withValue, 0, 1, 1), [parts, M]));
    const { pull, term } = surpriseOf(now, L, reshape(slice(predicted.mean, 0, 1, 1), [parts, M, 1]));
    const filtered = {
      mean: add(predicted.mean, mul(withValue, reshape(pull, [blocks, 1, 1]))),
      cov: sub(predicted.cov, mul(mul(withValue, transpose(withValue)), reshape(shrink, [blocks, 1, 1]))),
    };
    return { carry: filtered, output: { predicted, filtered, term } };
  };
  const stationary = {
    mean: zeros([blocks, 2, 1]),
    cov: broadcastTo(mul(eye(2), each.variance), [blocks, 2, 2]),
  };
  const { term, ...moments } = scan(
    step,
    stationary,
    mapTree({ A: each.A, Q: each.Q, ...pseudo }, swapLeading),
  ).outputs;
  const unread = { y: zeros([1, 1]), mask: zeros([1, 1]) };
  return {
    smoothed: kalmanSmoother(modelOf(each, zeros([1, 2])), unread, mapTree(moments, swapLeading)),
    logLikelihood: sum(term, 0),
  };
}

/** The predicted means of the values, from the gains K: x ↦ (I − K H) A x + K z is affine, and so associative. */
function predictedMeans({ A }: Dynamics, { R, z }: PseudoReadings, K: Tensor): Tensor {
  const [parts, steps, , M] = R.shape;
  const transition = copiesOf(A, M);
  const maps = { F: matmul(complement(K, concat([R, zeros(R.shape)], 3)), transition), b: matmul(K, z) };
  const { b } = associativeScan(
    (first, then) => ({ F: matmul(then.F, first.F), b: add(matmul(then.F, first.b), then.b) }),
    mapTree(maps, swapLeading),
  );
  const before = concat([zeros([1, parts, 2 * M, 1]), slice(b, 0, steps - 1)]);
  return slice(matmul(transition, swapLeading(before)), 0, M, 2);
}

/**
 * Dropping covariances is not associative. But to one process a joint update is a scalar reading, whose noise depends on
 * the others' variances. Scans of all steps at once are repeated towards the fixed point, which is the sequential filter.
 */
function byScans(dynamics: Dynamics, pseudo: PseudoReadings): Blockwise {
  const { R } = pseudo;
  const [parts, steps, , M] = R.shape;
  const model = modelOf(perBlock(dynamics, pseudo), slice(eye(2), 0, 1));
  const asSeries = (x: Tensor): Tensor => reshape(transpose(x), [parts * M, steps, 1, 1]);
  const precisionOf = (shrink: Tensor): Tensor => maximum(shrink, 1e-12);
  const scanned = (W: Tensor, y: Tensor): ReturnType<typeof parallelFilter> => {
    const noise = maximum(sub(div(1, precisionOf(innovationOf(R, W).shrink)), W), mul(W, 1e-6));
    return parallelFilter({ ...model, R: asSeries(noise) }, { y, mask: full([1, 1], 1) });
  };
  const sweep = (W: Tensor): Tensor => scanned(W, zeros([1, 1])).predicted.cov;
  const stationary = broadcastTo(mul(eye(2), dynamics.variance), [parts * M, steps, 2, 2]);
  const cov = iterate(SWEEPS, (last) => sweep(ofValues(last, M)), stationary);

  const [W, withSlope] = [ofValues(cov, M), ofValues(slice(cov, 1, 2, 2), M)];
  const { L, shrink } = innovationOf(R, W);
  const gain = transpose(choleskySolve(L, R));
  const w = predictedMeans(
    dynamics,
    pseudo,
    concat(
      [W, withSlope].map((x) => mul(asColumns(x), gain)),
      2,
    ),
  );
  const { pull, term } = surpriseOf(pseudo, L, w);
  const readings = reshape(add(w, div(pull, asColumns(precisionOf(shrink)))), W.shape);
  return { smoothed: scanned(W, asSeries(readings)).smoothed, logLikelihood: sum(term, 1) };
}

export function smoothMeanField(dynamics: Dynamics, pseudo: PseudoReadings, isParallel: boolean): Smoothing {
  const M = pseudo.R.shape[3];
  const { smoothed, logLikelihood } = (isParallel ? byScans : stepByStep)(dynamics, pseudo);
  return {
    mean: asColumns(ofValues(smoothed.mean, M)),
    cov: diagonalMatrix(ofValues(smoothed.cov, M)),
    logLikelihood,
  };
}
