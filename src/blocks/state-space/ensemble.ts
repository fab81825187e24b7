// A differentiable ensemble Kalman filter for y = [I 0] x + noise, over many series at once.
// An ensemble is [states, series, particles].
import {
  add,
  broadcastTo,
  concat,
  div,
  matmul,
  mean,
  mul,
  permuteAxes,
  reshape,
  slice,
  sqrt,
  sub,
  sum,
  transpose,
  type Tensor,
} from '../../engine';
import {
  cholesky,
  choleskySolve,
  diagonalMatrix,
  eye,
  maskedCovariance,
  maskedLogDensity,
} from '../../kernels';

/** The next state is Gaussian. States are [states, N], controls [controls, N], and the variance broadcasts to the mean. */
export type Transition = (states: Tensor, controls: Tensor) => { mean: Tensor; variance: Tensor };

export interface System {
  transition: Transition;
  /** R: [outputs] */
  noiseVariance: Tensor;
  /** [states]. Process noise that the particles do not draw, which is added to their covariance. */
  addedVariance?: Tensor;
  /** The noise-free readings of states [states, N], if they are not the first states. Not with `addedVariance`. */
  emission?: (states: Tensor) => Tensor;
}

/** One time of every series. The two kinds of noise are standard normal, with a draw for each particle. */
export type EnsembleRow = {
  /** [outputs, series], 0 at a gap */
  y: Tensor;
  mask: Tensor;
  /** [controls, series] */
  controls: Tensor;
  processNoise: Tensor;
  readingNoise: Tensor;
};

/** [k, series] as [k, series, 1], for every particle. */
const forAll = (x: Tensor): Tensor => reshape(x, [...x.shape, 1]);
const bySeries = (x: Tensor): Tensor => permuteAxes(x, [1, 0, 2]);

export function transitionInputs(states: Tensor, controls: Tensor): Tensor {
  return controls.size > 0 ? concat([states, controls]) : states;
}

export function predictEnsemble(
  { transition }: System,
  particles: Tensor,
  { controls, processNoise }: Pick<EnsembleRow, 'controls' | 'processNoise'>,
): Tensor {
  const [states, series, count] = particles.shape;
  const flat = (x: Tensor): Tensor => reshape(x, [x.shape[0], series * count]);
  const spread = broadcastTo(forAll(controls), [...controls.shape, count]);
  const next = transition(flat(particles), flat(spread));
  return reshape(add(next.mean, mul(sqrt(next.variance), flat(processNoise))), [states, series, count]);
}

/** The sample covariance between two ensembles: [series, a's states, b's states]. */
export function crossCovariance(a: Tensor, b: Tensor): Tensor {
  const [left, right] = [a, b].map((x) => sub(x, mean(x, 2, { keepAxis: true })));
  const products = mul(reshape(left, left.shape.toSpliced(1, 0, 1)), right);
  return permuteAxes(div(sum(products, 3), a.shape[2] - 1), [2, 0, 1]);
}

/** G e for gains Gᵀ [series, k, states] and errors [k, series, particles]. */
export function applyGain(gainTransposed: Tensor, errors: Tensor): Tensor {
  return bySeries(matmul(transpose(gainTransposed), bySeries(errors)));
}

/** The noise-free readings of an ensemble, [outputs, series, particles]. */
export function emitted({ noiseVariance, emission }: System, particles: Tensor): Tensor {
  if (!emission) return slice(particles, 0, noiseVariance.size);
  const [states, series, count] = particles.shape;
  return reshape(emission(reshape(particles, [states, series * count])), [noiseVariance.size, series, count]);
}

/** W = C P Cᵀ + R, G = P Cᵀ W⁻¹ and x ← x + G (y + √R ε − C x). `logLikelihood` [series] is log N(y | C x̄, W). */
export function updateEnsemble(
  system: System,
  particles: Tensor,
  { y, mask, readingNoise }: EnsembleRow,
): { particles: Tensor; logLikelihood: Tensor } {
  const { noiseVariance, addedVariance } = system;
  const outputs = noiseVariance.size;
  const seen = emitted(system, particles);
  const sampled = crossCovariance(seen, particles);
  const CP = addedVariance
    ? add(sampled, slice(mul(eye(addedVariance.size), addedVariance), 0, outputs))
    : sampled;
  const isRead = bySeries(forAll(mask));
  const CPC = system.emission ? crossCovariance(seen, seen) : slice(CP, 0, outputs, 2);
  const factor = cholesky(maskedCovariance(add(CPC, diagonalMatrix(noiseVariance)), isRead));
  const innovation = mul(bySeries(forAll(sub(y, mean(seen, 2)))), isRead);
  const perturbed = add(forAll(y), mul(reshape(sqrt(noiseVariance), [outputs, 1, 1]), readingNoise));
  return {
    particles: add(particles, applyGain(choleskySolve(factor, mul(CP, isRead)), sub(perturbed, seen))),
    logLikelihood: maskedLogDensity(innovation, factor, isRead),
  };
}
