import { InputError } from '../../../data/errors';
import { constantsLike, type Probe, type Values } from '../../../engine';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import { carry, learn } from '../../memory';
import type { FitContext, Fitting, Progress } from '../../method';
import { assertStepFits, watchTraining } from '../../training';
import { oneStepOnnx } from '../one-step';
import { isTrainingSeries } from '../recorded';
import { checkLearnable } from '../refusals';
import { guessing } from '../start-transition';
import type { TgpssmSettings } from '.';
import type { Parameters, Prepared } from './objective';
import { oneStepOf } from './onnx';
import { modelsOf } from './predict';
import { blankStart, prepare, regressedStart } from './start';
import { tracePictures, type Report } from './traces';
import { compilePretraining, compileTraining, type Reached } from './training';

const MOST_ROWS = 60_000;
/** Rows in a step, times the numbers that each row needs. It keeps a step under about 1 GB. */
const MOST_NUMBERS_IN_STEP = 2e8;
const NUMBERS_PER_UNIT = 60;
const NUMBERS_PER_POINT = 20;
const CURE = 'Lower the rate, or shorten the window.';

export function check(problem: DynamicsProblem, settings: TgpssmSettings, isTrained?: boolean): void {
  checkLearnable('tgpssm', problem, MOST_ROWS, isTrained);
  if (isTrained) return;
  const { states, windows, length } = prepare(problem, settings);
  const { flow, batch, units, nodes, inducing } = settings;
  if (flow === 'realnvp' && states < 2)
    throw new InputError(
      'tgpssm with flow=realnvp mixes the states, so it needs at least 2. Raise states, or set flow to elementary.',
    );
  const rows = Math.min(batch, windows.length) * length;
  const mostRows = Math.floor(
    MOST_NUMBERS_IN_STEP / (NUMBERS_PER_UNIT * units + NUMBERS_PER_POINT * states * (nodes + inducing)),
  );
  if (rows > mostRows)
    throw new InputError(
      `With these settings, tgpssm can read ${mostRows} rows in a step, not ${rows}. Lower batch or window, or use envi.`,
    );
}

export function probe(problem: DynamicsProblem, settings: TgpssmSettings): Probe {
  const prepared = prepare(problem, settings);
  return (backend) => compileTraining(backend, prepared, blankStart(prepared, 0), 0);
}

function valuesOf(
  { parameters: { system }, objective, terms, constraint }: Values<Reached>,
  { recorded, settings }: Prepared,
): Record<string, number> {
  const [{ scale }] = recorded.scalings;
  return {
    bound: objective[0],
    ...Object.fromEntries(Object.entries(terms).map(([name, [value]]) => [name, value])),
    ...(settings.training === 'constrained' && { beta: Math.exp(constraint.logBeta[0]) }),
    processSd: scale * Math.exp(system.logProcessSd[0]),
    noiseSd: Math.sqrt(settings.noiseVariance) || scale * Math.exp(system.logNoiseSd[0]),
  };
}

/** The parameters, with the reports that led to them and the constraint's R₀. */
interface Stand {
  parameters: Values<Parameters>;
  reports: readonly Report[];
  goal?: number;
}

async function* train(
  prepared: Prepared,
  modelOf: (stand: Stand) => DynamicsModel,
  { backend, seed, warn, memory }: FitContext,
): AsyncGenerator<Progress<DynamicsModel>, Stand & { values: Record<string, number>; steps: number }, void> {
  const { settings } = prepared;
  const isConstrained = settings.training === 'constrained';
  const { start, guess } =
    settings.start === 'regression'
      ? yield* guessing(regressedStart(prepared, seed), settings.steps)
      : { start: blankStart(prepared, seed), guess: undefined };
  const watch = { cure: CURE, warn, memory };

  let [parameters, goal] = [start, 0];
  if (isConstrained || guess) {
    using program = await compilePretraining(backend, prepared, start, seed, guess);
    const { output, steps } = yield* watchTraining(program, {
      ...watch,
      phase: 'Pre-training',
      steps: settings.pretraining,
      report: (reached) => ({ model: modelOf({ parameters: reached.parameters, reports: [] }) }),
    });
    if (steps < settings.pretraining)
      return { parameters: output.parameters, reports: [], values: valuesOf(output, prepared), steps };
    [parameters, goal] = [constantsLike(start, output.parameters), output.constraint.average[0]];
  }

  const { reports } = carry({ memory }, { reports: [] as Report[] });
  const standAt = (reached: Values<Reached>): Stand => ({
    parameters: reached.parameters,
    reports: [...reports],
    ...(isConstrained && { goal }),
  });
  using program = await compileTraining(backend, prepared, parameters, seed, goal);
  const { output, steps } = yield* watchTraining(program, {
    ...watch,
    phase: 'Training',
    steps: settings.steps,
    report(reached, step) {
      const values = valuesOf(reached, prepared);
      reports.push({ step, values });
      return { values, model: modelOf(standAt(reached)) };
    },
  });
  const values = { ...valuesOf(output, prepared), ...(isConstrained && { reconstructionGoal: goal }) };
  return { ...standAt(output), values, steps };
}

export async function* fit(
  problem: DynamicsProblem,
  settings: TgpssmSettings,
  context: FitContext,
): Fitting<DynamicsModel> {
  const prepared = prepare(problem, settings, context);
  const like = blankStart(prepared, context.seed);
  const modelWith = modelsOf(
    prepared,
    like,
    problem.targets[0].name,
    context,
    await isTrainingSeries(problem, context),
  );
  const modelOf = ({ parameters, reports, goal }: Stand): DynamicsModel =>
    modelWith(parameters, () => tracePictures(reports, goal));
  const { values, steps, ...stand } = yield* learn(context, 'parameters', async function* () {
    await assertStepFits(probe(problem, settings), context.backend);
    return yield* train(prepared, modelOf, context);
  });
  return {
    model: modelOf(stand),
    values,
    steps,
    network: () =>
      oneStepOnnx(
        problem,
        prepared.recorded,
        oneStepOf(constantsLike(like.system, stand.parameters.system), prepared),
      ),
  };
}
