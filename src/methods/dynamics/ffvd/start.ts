// Where the chain starts: at guessed states, and a sparse regression on them.
import { sparseGp } from '../../../blocks/gp/sparse';
import {
  constantsLike,
  evaluate,
  full,
  max,
  reshape,
  scan,
  tensor,
  transpose,
  wasmBackend,
  where,
  zeros,
  type Tensor,
} from '../../../engine';
import { asColumns, sideOf } from '../../../kernels';
import { rowsIn, shifted, type Recorded } from '../recorded';
import { startingStates } from '../start-states';
import { regressedTransition } from '../start-transition';
import { blankTransition, transitionGiven, type Structure, type TransitionParameters } from '../transition';
import type { Observed, Unknowns } from './density';

const START_NOISE_SD = 0.1;

/** The sensor starts by reading the first states. */
function startWith(x: Tensor, { gp, q, logProcessSd }: TransitionParameters, targets: number): Unknowns {
  const [states] = x.shape;
  const C = tensor(
    Array.from({ length: targets * states }, (_, i) => Number(i % states === Math.floor(i / states))),
    [targets, states],
  );
  const logNoiseSd = full([targets], Math.log(START_NOISE_SD));
  return { x, v: q.mean, hyper: { gp, logProcessSd, C, b: zeros([targets, 1]), logNoiseSd } };
}

export function blankStart({ y, controls }: Observed, structure: Structure): Unknowns {
  const transition = blankTransition(structure, controls.shape[0], 0);
  return startWith(zeros([structure.states, sideOf(y)]), transition, y.shape[0]);
}

/** A straight line across a long gap is no path of the system, and the chain would learn from it before it left it. */
function simulatedInGaps(guess: Tensor, { gp, q }: TransitionParameters, observed: Observed): Tensor {
  const transition = transitionGiven(sparseGp(gp, observed.kernel), q.mean, zeros([]), true);
  const { outputs } = scan(
    (before, row) => {
      const state = where(row.isRead, row.guess, transition(before, row.controls).mean);
      return { carry: state, output: state };
    },
    zeros([guess.shape[0], 1]),
    {
      isRead: max(observed.mask, 0),
      guess: asColumns(transpose(guess)),
      controls: asColumns(transpose(observed.controls)),
    },
  );
  return transpose(reshape(outputs, guess.shape.toReversed()));
}

export async function* regressedStart(
  recorded: Recorded,
  observed: Observed,
  structure: Structure,
  seed: number,
): AsyncGenerator<void, Unknowns, void> {
  const guess = await startingStates(recorded, structure.states);
  const transition = yield* regressedTransition(recorded, guess, structure, seed);
  const x = simulatedInGaps(shifted(recorded, guess, rowsIn(recorded.spans), [0]), transition, observed);
  return startWith(constantsLike(x, await evaluate(wasmBackend('float64'), x)), transition, recorded.y.width);
}
