import { InputError } from '../../../data/errors';
import { constantsLike, zeros, type Probe, type Values } from '../../../engine';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import { learn } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import { assertStepFits, watchTraining } from '../../training';
import { transitionCurve } from '../curve';
import { oneStepOnnx } from '../one-step';
import { totalRows } from '../recorded';
import { checkLearnable } from '../refusals';
import { guessing } from '../start-transition';
import type { LaplaceSettings } from '.';
import { marginalStep, modelOf, prepare, type Parameters, type Prepared } from './model';
import { oneStepOf } from './onnx';
import { predictors, WORRYING_SHARE } from './predict';
import { paperStart, startOf, type Start } from './start';
import { compileTraining, type Reached } from './training';

const MOST_ROWS = 50_000;
const FEWEST_TRANSITIONS = 10;
/** The largest array of a step is states² · inducing · window · draws. */
const MOST_ENTRIES = 30_000_000;

export function check(problem: DynamicsProblem, settings: LaplaceSettings, isTrained?: boolean): void {
  checkLearnable('laplace-gpssm', problem, MOST_ROWS, isTrained);
  if (isTrained) return;
  const { states, stretches, length } = prepare(problem, settings);
  if (settings.start === 'grid' && states + problem.controls.length > 1)
    throw new InputError('start=grid is for one state and no control. Set start to sobol or regression.');
  if (totalRows(stretches) - stretches.length < FEWEST_TRANSITIONS)
    throw new InputError(
      `laplace-gpssm learns from readings of one recording that are at most half a window apart, and too few are. Raise the window above ${settings.window}, or use envi.`,
    );
  if (states ** 2 * settings.inducing * length * settings.draws > MOST_ENTRIES)
    throw new InputError(
      'The Hessian of laplace-gpssm would not fit in memory. Lower the states, the inducing points, the window or the draws, or use envi.',
    );
}

const blankStart = (prepared: Prepared): Start =>
  paperStart({ ...prepared, settings: { ...prepared.settings, start: 'sobol' } }, 0);

export function probe(problem: DynamicsProblem, settings: LaplaceSettings): Probe {
  const prepared = prepare(problem, settings);
  return (backend) => compileTraining(backend, prepared, blankStart(prepared), 0);
}

function curveOf(
  prepared: Prepared,
  parameters: () => Parameters,
  { backend }: FitContext,
): DynamicsModel['transitionAt'] {
  return transitionCurve(prepared.recorded, prepared.states, backend, (at) => {
    const { theta, q } = parameters();
    const model = modelOf(theta, prepared);
    const step = marginalStep(model, q, prepared.settings.residual);
    return { ...step(at, zeros([0])), processVariance: model.processVariance };
  });
}

export async function* fit(
  problem: DynamicsProblem,
  settings: LaplaceSettings,
  context: FitContext,
): Fitting<DynamicsModel> {
  const { backend, seed, warn, memory } = context;
  const prepared = prepare(problem, settings, context);
  const like = blankStart(prepared).parameters;
  if (!settings.logDeterminant)
    warn(
      'With logDeterminant=false, states and function are fitted jointly, and the error bars are too narrow.',
    );
  else if (!settings.implicitGradient)
    warn('With implicitGradient=false, training follows a direction that is not the gradient of the bound.');

  const predictorOf = predictors(prepared, like, context);
  const [{ scale }] = prepared.recorded.scalings;
  const report = ({
    parameters,
    objective: [bound],
    dropped: [droppedDraws],
    noiseVariance,
  }: Values<Reached>): { values: Record<string, number>; model: DynamicsModel } => ({
    values: {
      bound,
      processSd: scale * Math.exp(parameters.theta.logProcessSd[0]),
      noiseSd: scale * Math.sqrt(noiseVariance[0]),
      droppedDraws,
    },
    model: {
      ...predictorOf(parameters, noiseVariance),
      transitionAt: curveOf(prepared, () => constantsLike(like, parameters), context),
    },
  });

  const cure = 'Lower the rate and the natural rate, or raise the trials.';
  const { output, steps } = yield* learn(context, 'parameters', async function* () {
    await assertStepFits(probe(problem, settings), backend);
    const start = yield* guessing(startOf(prepared, seed), settings.steps);
    using program = await compileTraining(backend, prepared, start, seed);
    return yield* watchTraining(program, {
      phase: 'Training',
      steps: settings.steps,
      cure,
      warn,
      memory,
      report,
    });
  });
  const droppedShare = output.dropped[0] / (steps * settings.draws);
  if (droppedShare > WORRYING_SHARE)
    warn(
      `Training dropped ${Math.round(100 * droppedShare)}% of its draws, whose search found no mode. ${cure}`,
    );
  return {
    ...report(output),
    steps,
    metrics: { droppedShare },
    network: () =>
      oneStepOnnx(problem, prepared.recorded, oneStepOf(constantsLike(like, output.parameters), prepared)),
  };
}
