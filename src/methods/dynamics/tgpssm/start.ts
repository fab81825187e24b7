// The parameters before any training.
import { newElementaryFlow, newRealNvp } from '../../../blocks/flows';
import { column, evaluate, full, HostRandom, tensor, wasmBackend } from '../../../engine';
import type { DynamicsProblem } from '../../../tasks/dynamics/types';
import type { Remembering } from '../../memory';
import { hasReading, longestLength, record, tile, type Block, type Recorded } from '../recorded';
import { startingStates } from '../start-states';
import { regressedTransition } from '../start-transition';
import { blankTransition, type Structure } from '../transition';
import type { TgpssmSettings } from '.';
import { newInference } from './inference';
import type { Guess, Parameters, Prepared } from './objective';

const BLANK_NOISE_SD = 0.2;
/** A network cannot follow the readings much more closely after a short pre-training. */
const LEAST_START_SD = 0.05;
/** Over standardised states, a Tanh layer this wide leaves a regressed function almost as it is. */
const WIDE_TANH = 4;

export function prepare(problem: DynamicsProblem, settings: TgpssmSettings, context?: Remembering): Prepared {
  const recorded = record(problem, context);
  const windows = tile(recorded.spans, settings.window).filter((span) => hasReading(recorded, span));
  const states = Math.max(settings.states, recorded.y.width);
  return { recorded, settings, states, windows, length: longestLength(windows) };
}

function structureOf({ settings: { inducing, kernel }, states }: Prepared): Structure {
  return { states, inducing, kernel, residual: false };
}

export function blankStart(prepared: Prepared, seed: number, tanhWidth = 1): Parameters {
  const { recorded, settings, states } = prepared;
  const flows = {
    elementary: () => newElementaryFlow(states, tanhWidth),
    realnvp: () => newRealNvp(states, new HostRandom(seed, 'flow')),
    none: () => [],
  };
  return {
    system: {
      ...blankTransition(structureOf(prepared), recorded.controls.width, seed),
      flow: flows[settings.flow](),
      logNoiseSd: full([recorded.y.width], Math.log(BLANK_NOISE_SD)),
    },
    inference: newInference(prepared, new HostRandom(seed, 'inference network')),
  };
}

/** The first row of a recording stands for the one before it. */
function delayed({ recordings }: Recorded, { values, width }: Block): Block {
  const result = values.slice();
  for (const [from, to] of recordings) result.copyWithin((from + 1) * width, from * width, (to - 1) * width);
  return { values: result, width };
}

export async function* regressedStart(
  prepared: Prepared,
  seed: number,
): AsyncGenerator<void, { start: Parameters; guess: Guess }, void> {
  const { recorded } = prepared;
  const states = await startingStates(recorded, prepared.states);
  const regressed = yield* regressedTransition(recorded, states, structureOf(prepared), seed);
  const logSds = await evaluate(wasmBackend('float64'), regressed.logProcessSd);
  // The regression's error is taken to be half the sensor's and half the process's.
  const sds = logSds.map((logSd) => Math.max(Math.exp(logSd) / Math.SQRT2, LEAST_START_SD));
  const { system, inference } = blankStart(prepared, seed, WIDE_TANH);
  const logNoiseSd = tensor(sds.slice(0, recorded.y.width).map(Math.log));
  return {
    start: { system: { ...system, ...regressed, logNoiseSd }, inference },
    guess: { states, before: delayed(recorded, states), variance: column(sds.map((sd) => sd * sd)) },
  };
}
