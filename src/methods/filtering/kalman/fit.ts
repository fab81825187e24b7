// The exact filter and smoother of x′ = A x + b + N(0, Q), y = H x + d + N(0, R), over the whole series in one program.
import { compileModel } from '../../../blocks/state-space/row';
import { pathDeviations } from '../../../blocks/state-space/simulation-smoother';
import { InputError, quote } from '../../../data/errors';
import { firstNonLinearTerm } from '../../../data/model/model';
import { compile, evaluate, randomKey, type Backend, type Probe, type Tensor } from '../../../engine';
import type { FilterModel, FilterProblem, RowEstimate, Track } from '../../../tasks/filtering/types';
import type { FitContext, Fitting } from '../../method';
import { isSameReadings } from '../../same-data';
import { learnedMetrics, learnedOf, learnedValues, learnModel } from '../learning';
import { assertHasEquations } from '../refusals';
import { assertSound, gaussianRows } from '../tracks';
import type { KalmanSettings } from '.';
import { centred, compareForms, FORMS } from './forms';
import { likelihoodSurface } from './surface';

/** From here on, a GPU's threads are better spent on a scan than on waiting for one of them. */
const ROWS_FOR_PARALLEL = 4000;
const MOST_COVARIANCE_ENTRIES = 3e7;
/** Paths are only for looking at, so they get a fraction of that. */
const MOST_PATH_ENTRIES = 2e6;

export function check({ model, readings }: FilterProblem): void {
  assertHasEquations('kalman', model);
  const found = firstNonLinearTerm(model, [...model.transition, ...model.observation]);
  if (found) {
    const part = model.transition.includes(found.equation) ? 'transition' : 'observation';
    throw new InputError(
      `${model.file}, ${part}.${found.equation.name}: the term ${quote(found.term)} is not linear in the states, so kalman cannot take it. Use ekf, ukf or pfpf.`,
    );
  }
  for (const [path, { kind }] of Object.entries({
    processNoise: model.process,
    observationNoise: model.measurement,
  })) {
    if (kind === 'gaussian') continue;
    throw new InputError(
      `${model.file}, ${path}: kalman takes Gaussian noise only, not ${kind}. Use ${kind === 'mixture' ? 'ekf-gmm or pfpf-gmm' : 'bootstrap or pfpf'}.`,
    );
  }
  if (readings.length * model.states.length ** 2 > MOST_COVARIANCE_ENTRIES) {
    throw new InputError(
      `${model.file}: kalman keeps a covariance for every row, and ${readings.length} rows of ${model.states.length} states are too many. Use ekf, which keeps one.`,
    );
  }
}

function formFor({ form }: KalmanSettings, backend: Backend, rows: number): keyof typeof FORMS {
  if (form !== 'auto') return form;
  if (backend.highestPrecision === 'float64') return 'plain';
  // Even the Joseph form loses float32's digits under a wide prior on several states.
  return rows >= ROWS_FOR_PARALLEL ? 'parallel' : 'square-root';
}

export function probe(problem: FilterProblem, settings: KalmanSettings): Probe {
  return async (backend) => {
    const { linear, readings } = await centred(problem.model, problem);
    const form = FORMS[formFor(settings, backend, problem.readings.length)];
    return compile(backend, readings, (state) => ({ state, output: form(linear, state).smoothed.mean }), {
      precise: true,
    });
  };
}

export async function* fit(
  problem: FilterProblem,
  settings: KalmanSettings,
  context: FitContext,
): Fitting<FilterModel> {
  const { backend, seed } = context;
  const model = yield* learnModel(problem, settings.learnSteps, context, settings.optimiser);
  const compiled = compileModel(model);
  const [count, n] = [problem.readings.length, model.states.length];
  const usualDraws = settings.smooth
    ? Math.min(settings.paths, Math.floor(MOST_PATH_ENTRIES / (count * n * n)))
    : 0;

  const track = async (values: readonly Float64Array[], draws = usualDraws): Promise<Track> => {
    const { linear, readings, origin } = await centred(model, { inputs: problem.inputs, readings: values });
    const { filtered, smoothed, logLikelihood } = FORMS[formFor(settings, backend, count)](linear, readings);
    const deviations: Tensor | undefined =
      draws > 0 ? pathDeviations(randomKey(seed, 'paths'), linear, readings, draws) : undefined;
    const wanted = {
      filtered,
      logLikelihood,
      smoothed: settings.smooth || draws > 0 ? { mean: smoothed.mean, cov: smoothed.cov } : undefined,
      deviations,
    };
    const result = await evaluate(backend, wanted, { precise: true });

    // The last rows are the user's; a leading one holds an earlier initial state.
    const inUserUnits = (means: Float64Array): Float64Array =>
      means.slice(-count * n).map((value, i) => value + origin[i % n]);
    const rowsOf = async ({
      mean,
      cov,
    }: {
      mean: Float64Array;
      cov: Float64Array;
    }): Promise<RowEstimate[]> => {
      const rows = await gaussianRows(compiled, problem, inUserUnits(mean), cov.slice(-count * n * n));
      for (const [t, row] of rows.entries()) {
        row.diagnostics.logEvidence = Float64Array.of(result.logLikelihood[0] / count);
        assertSound(problem, t, row);
      }
      return rows;
    };
    const past = await rowsOf(result.filtered);
    if (!result.smoothed) return { rows: past, warnings: [] };
    const { mean } = result.smoothed;
    const paths = Array.from({ length: draws }, (_, k) =>
      inUserUnits(mean.map((value, i) => value + (result.deviations?.[k * mean.length + i] ?? 0))),
    );
    return { rows: await rowsOf(result.smoothed), filtered: past, paths, warnings: [] };
  };

  yield { phase: 'Filtering', step: 0, steps: count };
  const own = await track(problem.readings);
  const surface = learnedOf(model).length >= 2 ? () => likelihoodSurface(problem, backend) : undefined;
  return {
    model: {
      track: async (values, paths) =>
        paths === undefined && isSameReadings(values, problem.readings) ? own : track(values, paths),
      surface,
      numerics: () => compareForms(model, problem, backend),
    },
    steps: count,
    values: learnedValues(model),
    metrics: learnedMetrics(model),
  };
}
