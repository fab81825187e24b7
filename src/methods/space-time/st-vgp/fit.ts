import { counted, InputError, quote } from '../../../data/errors';
import type { Probe, Values } from '../../../engine';
import type { SpaceTimeModel, SpaceTimeProblem } from '../../../tasks/space-time/types';
import { carry, learn } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import { watchTraining } from '../../training';
import { inducingCount } from './parts';
import { learnedValues, picturesOf, type History } from './pictures';
import { compilePredictor } from './predict';
import { compileTraining, startingParameters, type Reached } from './training';
import { unitsOf } from './units';
import type { StVgpSettings } from '.';

/** This many numbers fit a plan. */
const MOST_NUMBERS = 350_000_000;
/** About how many M × M matrices a time step keeps, with their gradients. */
const MATRICES = { meanField: 16, sequential: 48, parallel: 400 };
/** Single precision resolves the log rate of a count up to about this. */
const LARGEST_COUNT = 100_000;
const REPORTS = 20;

export function check(
  { file, sites, steps, values, positions, times }: SpaceTimeProblem,
  settings: StVgpSettings,
): void {
  const { likelihood, meanField, scan } = settings;
  if (!positions)
    throw new InputError(
      `${file}: st-vgp needs the position of every site. Give a file of sites with id,x,y, or use st-dgmrf, which works from edges.`,
    );
  const odd =
    likelihood === 'poisson' ? values.findIndex((y) => y < 0 || y % 1 > 0 || y > LARGEST_COUNT) : -1;
  if (odd >= 0)
    throw new InputError(
      `${file}, column ${quote(sites[odd % sites.length])}: ${values[odd]} at time step ${Math.floor(odd / sites.length) + 1} is not a count from 0 to ${LARGEST_COUNT}. Use likelihood=gaussian.`,
    );
  const M = inducingCount(sites.length, settings);
  const matrices = MATRICES[meanField && scan === 'sequential' ? 'meanField' : scan] * (times ? 1.5 : 1);
  const numbers = steps * (matrices * M * M + (5 * M + 12) * sites.length);
  if (numbers > MOST_NUMBERS)
    throw new InputError(
      `${file}: st-vgp would keep ${counted(Math.ceil(numbers / 1e6), 'million number')} for ${counted(M, 'inducing point')}, and its limit is ${MOST_NUMBERS / 1e6} million. Use fewer inducing points, the mean field, or st-dgmrf.`,
    );
}

export function probe(problem: SpaceTimeProblem, settings: StVgpSettings): Probe {
  const units = unitsOf(problem, settings);
  return (backend) =>
    compileTraining(backend, problem, units, startingParameters(problem, units, settings, 0), settings);
}

function boundValues({ objective, terms }: Values<Reached>): Record<string, number> {
  return {
    elbo: objective[0],
    ...Object.fromEntries(Object.entries(terms).map(([name, [value]]) => [name, value])),
  };
}

export async function* fit(
  problem: SpaceTimeProblem,
  settings: StVgpSettings,
  context: FitContext,
): Fitting<SpaceTimeModel> {
  const { backend, seed, warn, memory } = context;
  if (problem.covariates.length > 0) warn('st-vgp does not use covariates; st-dgmrf does.');
  const units = unitsOf(problem, settings, context);
  const predict = await compilePredictor(problem, units, settings, context);
  const modelAfter = (history: History): SpaceTimeModel => ({
    predict: async (values, effort) => ({
      ...(await predict(history[history.length - 1].parameters, values, effort)),
      pictures: picturesOf(history, units),
    }),
  });

  const { history, elbo } = yield* learn(context, 'parameters', async function* () {
    const start = startingParameters(problem, units, settings, seed);
    using program = await compileTraining(backend, problem, units, start, settings);
    const loop = carry<{ history: History }>(context, { history: [] });
    const { output } = yield* watchTraining(program, {
      phase: 'Learning the kernel',
      steps: settings.steps,
      stepsPerReport: Math.min(25, Math.ceil(settings.steps / REPORTS)),
      cure: units.isCount
        ? 'Lower the learning rate or the natural-gradient step.'
        : 'Lower the learning rate.',
      warn,
      memory,
      report(reached, step) {
        loop.history = [...loop.history, { step, parameters: reached.parameters }];
        return { values: boundValues(reached), model: modelAfter(loop.history) };
      },
    });
    return { history: loop.history, elbo: output.objective[0] };
  });
  const last = history[history.length - 1];
  return {
    model: modelAfter(history),
    steps: last.step,
    values: { elbo, ...learnedValues(last.parameters, units) },
  };
}
