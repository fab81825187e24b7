// The starting function of the Gaussian-process methods: a sparse regression along guessed states.
import { compileAscent } from '../../blocks/ascent';
import { bestPosterior, collapsedRegression, type Collapsed } from '../../blocks/gp/regression';
import { sparseGp } from '../../blocks/gp/sparse';
import { runInParts } from '../../blocks/in-parts';
import { transitionInputs } from '../../blocks/state-space/ensemble';
import {
  broadcastTo,
  constantsLike,
  div,
  evaluate,
  full,
  HostRandom,
  sub,
  tensor,
  transpose,
  wasmBackend,
  type Tensor,
} from '../../engine';
import { mapYields } from '../map-yields';
import type { Progress } from '../method';
import { hasReading, rowsIn, shifted, thinned, type Block, type Recorded } from './recorded';
import { blankTransition, varianceOf, type Structure, type TransitionParameters } from './transition';

const MOST_PAIRS = 500;
const REGRESSION = { seed: 0, rate: 0.05, steps: 200, finalShare: 0.2 };
/** Multiplications, which take about half a second. */
const WORK_AT_ONCE = 2e8;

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
function transitionPairs(
  recorded: Recorded,
  guess: Block,
): { before: Tensor; inputs: Tensor; after: Tensor } {
  const { spans, controls } = recorded;
  const rows = rowsIn(spans.map(([from, to]) => [Math.min(from + 1, to - 1), to]));
  const isRead = (row: number): boolean => hasReading(recorded, [row, row + 1]);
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
