import { compileAscent } from '../../../blocks/ascent';
import { InputError } from '../../../data/errors';
import { constantsLike, zeros, type Backend, type Probe, type Values } from '../../../engine';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import { learn } from '../../memory';
import type { FitContext, Fitted, Fitting } from '../../method';
import { assertStepFits, watchTraining } from '../../training';
import { transitionCurve } from '../curve';
import { ensembleModels } from '../ensemble-model';
import { oneStepOnnx } from '../one-step';
import { checkLearnable } from '../refusals';
import { guessing } from '../start-transition';
import { varianceOf } from '../transition';
import type { EnviSettings } from '.';
import { momentsAt, systemOf, type SystemParameters } from './model';
import { objective, type Parameters } from './objective';
import { oneStepOf } from './onnx';
import { particleCloud } from './pictures';
import { guessedStart, prepare, startFrom, type Prepared } from './start';

const MOST_ROWS = 120_000;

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
