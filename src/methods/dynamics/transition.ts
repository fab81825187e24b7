// The model that the Gaussian-process methods share: x′ = m(x) + f(x, c) + N(0, Q), and y = [I 0] x + N(0, R).
import { compileAscent } from '../../blocks/ascent';
import type { KernelName } from '../../blocks/gp/kernels';
import { bestPosterior, collapsedRegression, type Collapsed } from '../../blocks/gp/regression';
import { sparseGp, type GpParameters, type InducingPosterior, type SparseGp } from '../../blocks/gp/sparse';
import { runInParts } from '../../blocks/in-parts';
import type { Scaling } from '../../blocks/scaling';
import { transitionInputs, type Transition } from '../../blocks/state-space/ensemble';
import {
  add,
  broadcastTo,
  constantsLike,
  div,
  evaluate,
  exp,
  full,
  HostRandom,
  mul,
  sub,
  tensor,
  transpose,
  wasmBackend,
  zeros,
  type Tensor,
} from '../../engine';
import { mapYields } from '../map-yields';
import type { Progress } from '../method';
import { rowsIn, type Block, type Recorded } from './recorded';
import { shifted, thinned } from './start-states';

/** In standardised units. They keep the bound finite where the data is exact. */
const LEAST_VARIANCE = 1e-6;
const MOST_PAIRS = 500;
const REGRESSION = { seed: 0, rate: 0.05, steps: 200, finalShare: 0.2 };
/** Multiplications, which take about half a second. */
const WORK_AT_ONCE = 2e8;

export interface Structure {
  states: number;
  inducing: number;
  kernel: KernelName;
  /** m(x) = x, and otherwise 0. */
  residual: boolean;
  /** One kernel and one set of inducing inputs serve every state. */
  isShared?: boolean;
}

export type TransitionParameters = {
  gp: GpParameters;
  q: InducingPosterior;
  /** [states, 1] */
  logProcessSd: Tensor;
};

export function varianceOf(logSd: Tensor): Tensor {
  return add(exp(mul(logSd, 2)), LEAST_VARIANCE);
}

/** R [targets] in the model's units: as learned, unless the user gave it in theirs. */
export function sensorVariance(
  logNoiseSd: Tensor,
  given: number,
  { scalings }: { scalings: readonly Scaling[] },
): Tensor {
  return given > 0
    ? tensor(scalings.map(({ scale }) => Math.max(given / scale ** 2, LEAST_VARIANCE)))
    : varianceOf(logNoiseSd);
}

/** N(m + μ, B + Q) given v: one function [states, M], or one for each point, [states, M, N]. */
export function transitionGiven(
  gp: SparseGp,
  v: Tensor,
  processVariance: Tensor,
  residual: boolean,
): Transition {
  return (states, controls) => {
    const { mean, variance } = gp.given(v, transitionInputs(states, controls));
    return { mean: residual ? add(states, mean) : mean, variance: add(variance, processVariance) };
  };
}

/** A start that knows nothing of the data: inducing inputs uniform on [−2, 2], and a function near 0. */
export function blankTransition(
  { states, inducing, isShared }: Structure,
  controls: number,
  seed: number,
): TransitionParameters {
  const random = new HostRandom(seed, 'inducing inputs');
  const [groups, inputs] = [isShared ? 1 : states, states + controls];
  const drawn = (shape: number[], draw: () => number): Tensor =>
    tensor(Float64Array.from({ length: shape.reduce((a, b) => a * b) }, draw), shape);
  return {
    gp: {
      inducing: drawn([groups, inducing, inputs], () => random.uniform(-2, 2)),
      logLengths: full([groups, inputs], Math.log(2)),
      logSd: zeros([groups, 1]),
    },
    q: {
      mean: drawn([states, inducing], () => 0.1 * random.normal()),
      logSds: full([states, inducing], Math.log(0.1)),
      shear: zeros([states, inducing, inducing]),
    },
    logProcessSd: full([states, 1], Math.log(0.3)),
  };
}

/** Each next point is the one furthest from those before it. */
function spreadOut(points: readonly Float64Array[], count: number, random: HostRandom): number[] {
  const nearest = new Float64Array(points.length).fill(Infinity);
  const picked: number[] = [];
  for (let k = 0, next = Math.floor(random.uniform(0, points.length)); k < count; k++) {
    const point = points[next];
    picked.push(...point.map((value) => value + 0.02 * random.normal()));
    points.forEach(
      (other, i) =>
        (nearest[i] = Math.min(
          nearest[i],
          other.reduce((total, value, j) => total + (value - point[j]) ** 2, 0),
        )),
    );
    next = nearest.indexOf(Math.max(...nearest));
  }
  return picked;
}

/** Inputs [states + controls, N] and next states [states, N] along guessed states, at known rows. */
export function transitionPairs(
  recorded: Recorded,
  guess: Block,
): { before: Tensor; inputs: Tensor; after: Tensor } {
  const { mask, spans, controls } = recorded;
  const rows = rowsIn(spans.map(([from, to]) => [Math.min(from + 1, to - 1), to]));
  const isRead = (row: number): boolean =>
    mask.values.subarray(row * mask.width, (row + 1) * mask.width).includes(1);
  const pairs = thinned(rows.filter(isRead), MOST_PAIRS);
  const before = shifted(recorded, guess, pairs, [-1]);
  return {
    before,
    inputs: transitionInputs(before, shifted(recorded, controls, pairs, [0])),
    after: shifted(recorded, guess, pairs, [0]),
  };
}

/** Reports the search for a start: at once, and wherever it can pause. */
export async function* guessing<Start>(
  search: AsyncGenerator<void, Start, void>,
  steps: number,
): AsyncGenerator<Progress<never>, Start, void> {
  const progress = { phase: 'Guessing the states', step: 0, steps };
  yield progress;
  return yield* mapYields(search, () => progress);
}

/** A start by sparse regression on guessed states. It is found in float64, whichever back end trains. */
export async function* regressedTransition(
  recorded: Recorded,
  guess: Block,
  structure: Structure,
  seed: number,
): AsyncGenerator<void, TransitionParameters, void> {
  const backend = wasmBackend('float64');
  const { before, inputs, after } = transitionPairs(recorded, guess);
  const [width, count] = inputs.shape;
  const flat = await evaluate(backend, transpose(inputs));
  const points = Array.from({ length: count }, (_, i) => flat.subarray(i * width, (i + 1) * width));
  const inducing = tensor(spreadOut(points, structure.inducing, new HostRandom(seed, 'inducing inputs')), [
    structure.inducing,
    width,
  ]);
  const blank = blankTransition(structure, recorded.controls.width, seed);
  const gp = {
    ...blank.gp,
    inducing: broadcastTo(inducing, blank.gp.inducing.shape),
    logLengths: full(blank.gp.logLengths.shape, Math.log(width) / 2),
  };
  const like = { gp, logProcessSd: blank.logProcessSd };
  const regression = (parameters: typeof like): Collapsed =>
    collapsedRegression(
      sparseGp(parameters.gp, structure.kernel),
      inputs,
      structure.residual ? sub(after, before) : after,
      varianceOf(parameters.logProcessSd),
    );

  const start = constantsLike(like, await evaluate(backend, like));
  using program = await compileAscent(
    backend,
    start,
    (parameters) => div(regression(parameters).bound, count),
    REGRESSION,
  );
  const work = structure.states * structure.inducing ** 2 * (structure.inducing + count);
  yield* runInParts(program, REGRESSION.steps, Math.ceil(WORK_AT_ONCE / work));
  const learned = constantsLike(like, (await program.output()).parameters);
  const q = bestPosterior(regression(learned));
  return { ...learned, q: constantsLike(q, await evaluate(backend, q)) };
}
