import { compileAscent } from '../../../blocks/ascent';
import { newNetwork } from '../../../blocks/network';
import { InputError } from '../../../data/errors';
import {
  constantsLike,
  full,
  HostRandom,
  tensor,
  zeros,
  type Backend,
  type Probe,
  type Values,
} from '../../../engine';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import type { FitContext, Fitting } from '../../method';
import { watchTraining } from '../../training';
import { transitionCurve } from '../curve';
import { ensembleModels } from '../ensemble-model';
import { checkLearnable, record, tile, type Block, type Span } from '../recorded';
import { startingStates } from '../start-states';
import {
  blankTransition,
  regressedTransition,
  varianceOf,
  type Structure,
  type TransitionParameters,
} from '../transition';
import type { EnviSettings } from '.';
import { momentsAt, systemOf, type Fixed, type SystemParameters } from './model';
import { objective, type Parameters } from './objective';
import { particleCloud } from './pictures';

const MOST_ROWS = 120_000;
const NETWORK_WIDTH = 32;
const INITIAL_SD = 0.5;
const START_NOISE_SD = 0.2;

export interface Prepared extends Fixed {
  structure: Structure;
  windows: Span[];
}

export function prepare(problem: DynamicsProblem, settings: EnviSettings): Prepared {
  const recorded = record(problem);
  const structure = { ...settings, states: Math.max(settings.states, problem.targets.length) };
  return { recorded, settings, structure, windows: tile(recorded.spans, settings.window) };
}

export function check(problem: DynamicsProblem, { particles, states }: EnviSettings): void {
  checkLearnable('envi', problem, MOST_ROWS);
  const fewest = Math.max(states, problem.targets.length) + 1;
  if (particles < fewest)
    throw new InputError(`envi needs more particles than states. Set particles to ${fewest} or more.`);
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

export function compileTraining(
  backend: Backend,
  prepared: Prepared,
  start: Parameters,
  seed: number,
): ReturnType<typeof compileAscent<Parameters>> {
  const { rate, steps } = prepared.settings;
  return compileAscent(
    backend,
    start,
    (parameters, key) => objective(parameters, key, prepared, prepared.windows),
    {
      seed,
      rate,
      steps,
      finalShare: 0.1,
      longestGradient: 10,
    },
  );
}

export function probe(problem: DynamicsProblem, settings: EnviSettings): Probe {
  const prepared = prepare(problem, settings);
  return (backend) => compileTraining(backend, prepared, startFrom(prepared, 0), 0);
}

export async function* fit(
  problem: DynamicsProblem,
  settings: EnviSettings,
  context: FitContext,
): Fitting<DynamicsModel> {
  const { backend, seed, warn } = context;
  const prepared = prepare(problem, settings);
  const { recorded, structure } = prepared;
  const { states } = structure;
  yield { phase: 'Guessing the states', step: 0, steps: settings.steps };
  const guess = await startingStates(recorded, states);
  const isRegressed = settings.start === 'regression' && settings.transition !== 'network';
  const start = startFrom(
    prepared,
    seed,
    guess,
    isRegressed ? await regressedTransition(recorded, guess, structure, seed) : undefined,
  );
  if (settings.transition === 'mean')
    warn(
      'With transition=mean, the error bars leave out the uncertainty of the function, and do not grow along a forecast.',
    );

  const predictorOf = ensembleModels(
    recorded,
    {
      states,
      like: start.system,
      systemOf: (parameters, key) => systemOf(parameters, key, prepared),
      showParticles: particleCloud(recorded, problem.targets[0].name),
    },
    context,
  );
  const modelOf = (values: Values<SystemParameters>): DynamicsModel => ({
    ...predictorOf([values]),
    transitionAt: transitionCurve(recorded, states, backend, (at) => {
      const { f, logProcessSd } = constantsLike(start.system, values);
      return { ...momentsAt(f, at, zeros([0]), settings), processVariance: varianceOf(logProcessSd) };
    }),
  });

  using program = await compileTraining(backend, prepared, start, seed);
  const [{ scale }] = recorded.scalings;
  const report = ({
    parameters: { system },
    objective: [bound],
  }: Awaited<ReturnType<typeof program.output>>): {
    values: Record<string, number>;
    model: DynamicsModel;
  } => ({
    values: {
      bound,
      processSd: scale * Math.exp(system.logProcessSd[0]),
      noiseSd: Math.sqrt(settings.noiseVariance) || scale * Math.exp(system.logNoiseSd[0]),
    },
    model: modelOf(system),
  });
  const cure = 'Lower the rate, or shorten the window.';
  const { output, steps } = yield* watchTraining(program, {
    phase: 'Training',
    steps: settings.steps,
    cure,
    warn,
    report,
  });
  return { ...report(output), steps };
}
