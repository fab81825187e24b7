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
import { learn, type Remembering } from '../../memory';
import type { FitContext, Fitted, Fitting } from '../../method';
import { assertStepFits, watchTraining } from '../../training';
import { transitionCurve } from '../curve';
import { ensembleModels } from '../ensemble-model';
import { oneStepOnnx } from '../one-step';
import { record, tile, type Block, type Span } from '../recorded';
import { checkLearnable } from '../refusals';
import { startingStates } from '../start-states';
import { guessing, regressedTransition } from '../start-transition';
import { blankTransition, varianceOf, type Structure, type TransitionParameters } from '../transition';
import type { EnviSettings } from '.';
import { momentsAt, systemOf, type Fixed, type SystemParameters } from './model';
import { objective, type Parameters } from './objective';
import { oneStepOf } from './onnx';
import { particleCloud } from './pictures';

const MOST_ROWS = 120_000;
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

export function check(
  problem: DynamicsProblem,
  { particles, states }: EnviSettings,
  isTrained?: boolean,
): void {
  checkLearnable('envi', problem, MOST_ROWS, isTrained);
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

async function* guessedStart(prepared: Prepared, seed: number): AsyncGenerator<void, Parameters, void> {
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

export async function* fit(
  problem: DynamicsProblem,
  settings: EnviSettings,
  context: FitContext,
): Fitting<DynamicsModel> {
  const { backend, seed, warn, memory } = context;
  const prepared = prepare(problem, settings, context);
  const { recorded, structure } = prepared;
  const { states } = structure;
  const like = startFrom(prepared, seed).system;
  if (settings.transition === 'mean')
    warn(
      'With transition=mean, the error bars leave out the uncertainty of the function, and do not grow along a forecast.',
    );

  const predictorOf = ensembleModels(
    recorded,
    {
      states,
      like,
      systemOf: (parameters, key) => systemOf(parameters, key, prepared),
      showParticles: particleCloud(recorded, problem.targets[0].name),
    },
    context,
  );
  const modelOf = (values: Values<SystemParameters>): DynamicsModel => ({
    ...predictorOf([values]),
    transitionAt: transitionCurve(recorded, states, backend, (at) => {
      const { f, logProcessSd } = constantsLike(like, values);
      return { ...momentsAt(f, at, zeros([0]), settings), processVariance: varianceOf(logProcessSd) };
    }),
  });

  const [{ scale }] = recorded.scalings;
  const report = (system: Values<SystemParameters>, bound: number): Omit<Fitted<DynamicsModel>, 'steps'> => ({
    values: {
      bound,
      processSd: scale * Math.exp(system.logProcessSd[0]),
      noiseSd: Math.sqrt(settings.noiseVariance) || scale * Math.exp(system.logNoiseSd[0]),
    },
    model: modelOf(system),
  });
  const learned = yield* learn(context, 'parameters', async function* () {
    await assertStepFits(probe(problem, settings), backend);
    const start = yield* guessing(guessedStart(prepared, seed), settings.steps);
    using program = await compileTraining(backend, prepared, start, seed);
    const { output, steps } = yield* watchTraining(program, {
      phase: 'Training',
      steps: settings.steps,
      cure: 'Lower the rate, or shorten the window.',
      warn,
      memory,
      report: ({ parameters, objective }) => report(parameters.system, objective[0]),
    });
    return { system: output.parameters.system, bound: output.objective[0], steps };
  });
  return {
    ...report(learned.system, learned.bound),
    steps: learned.steps,
    network: () => oneStepOnnx(problem, recorded, oneStepOf(constantsLike(like, learned.system), settings)),
  };
}
