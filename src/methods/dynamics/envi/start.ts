// The parameters before any training.
import { newNetwork } from '../../../blocks/network';
import { full, HostRandom, tensor, zeros } from '../../../engine';
import type { DynamicsProblem } from '../../../tasks/dynamics/types';
import type { Remembering } from '../../memory';
import { record, tile, type Block, type Span } from '../recorded';
import { startingStates } from '../start-states';
import { regressedTransition } from '../start-transition';
import { blankTransition, type Structure, type TransitionParameters } from '../transition';
import type { EnviSettings } from '.';
import type { Fixed } from './model';
import type { Parameters } from './objective';

const NETWORK_WIDTH = 32;
const INITIAL_SD = 0.5;
const START_NOISE_SD = 0.2;

export interface Prepared extends Fixed {
  structure: Structure;
  windows: Span[];
}

export function prepare(problem: DynamicsProblem, settings: EnviSettings, context?: Remembering): Prepared {
  const recorded = record(problem, context);
  const structure = { ...settings, states: Math.max(settings.states, problem.targets.length) };
  return { recorded, settings, structure, windows: tile(recorded.spans, settings.window) };
}

export function startFrom(
  { recorded, settings, structure, windows }: Prepared,
  seed: number,
  guess?: Block,
  regressed?: TransitionParameters,
): Parameters {
  const { states } = structure;
  const { gp, q, logProcessSd } = regressed ?? blankTransition(structure, recorded.controls.width, seed);
  const widths = [states + recorded.controls.width, NETWORK_WIDTH, NETWORK_WIDTH, states];
  const f =
    settings.transition === 'network'
      ? { network: newNetwork(widths, new HostRandom(seed, 'network'), 0.1) }
      : { gp, q };
  const firstRows = new Set(recorded.recordings.map(([from]) => from));
  const means = windows.flatMap(([from]) =>
    Array.from(
      { length: states },
      (_, d) => guess?.values[(firstRows.has(from) ? from : from - 1) * states + d] ?? 0,
    ),
  );
  return {
    system: { f, logProcessSd, logNoiseSd: full([recorded.y.width], Math.log(START_NOISE_SD)) },
    initial: {
      mean: tensor(means, [windows.length, states]),
      logSds: full([windows.length, states], Math.log(INITIAL_SD)),
      shear: zeros([windows.length, states, states]),
    },
  };
}

export async function* guessedStart(
  prepared: Prepared,
  seed: number,
): AsyncGenerator<void, Parameters, void> {
  const { recorded, settings, structure } = prepared;
  const guess = await startingStates(recorded, structure.states);
  const isRegressed = settings.start === 'regression' && settings.transition !== 'network';
  return startFrom(
    prepared,
    seed,
    guess,
    isRegressed ? yield* regressedTransition(recorded, guess, structure, seed) : undefined,
  );
}
