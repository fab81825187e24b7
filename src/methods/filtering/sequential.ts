// Makes a method of any filter that takes one row at a time.
import { stackRows } from '../../blocks/state-space/linearisation';
import type { Report } from '../../blocks/state-space/report';
import { compileModel } from '../../blocks/state-space/row';
import type { StateSpaceModel } from '../../data/model/model';
import { evaluate, reshape, zeros, type Probe, type Tensor, type Values } from '../../engine';
import { kalmanSmoother } from '../../kernels';
import type { Filtering, FilterModel, FilterProblem, RowEstimate, Track } from '../../tasks/filtering/types';
import { carry } from '../memory';
import type { FitContext, Fitting, Implementation } from '../method';
import { isSameReadings } from '../same-data';
import { learnedMetrics, learnedValues, learnModel } from './learning';
import type { Pass, RowValues, Setting } from './row-program';
import { assertSound, gaussianRows } from './tracks';

type History = NonNullable<Values<Report>['history']>;

/** Particles and their trails are kept for the views only when the series is short enough to scrub through. */
const MOST_ROWS_WITH_PARTICLES = 500;
/** Below this, one particle holds nearly all the weight. */
const COLLAPSED_ESS = 1.5;
/** More than any timing takes. */
const ROWS_IN_PROBE = 5000;

function rowValues({ inputs }: FilterProblem, readings: readonly Float64Array[]): RowValues[] {
  return inputs.map((row, index) => ({ index, inputs: row, readings: readings[index] }));
}

async function smoothedRows(
  { backend, compiled }: Setting,
  problem: FilterProblem,
  history: readonly History[],
): Promise<RowEstimate[]> {
  const n = problem.model.states.length;
  const stacked = (part: (step: History) => Float64Array, columns: number): Tensor =>
    reshape(stackRows(history.map(part)), [1, history.length, n, columns]);
  const moments = (which: 'predicted' | 'filtered'): { mean: Tensor; cov: Tensor } => ({
    mean: stacked((step) => step[which].mean, 1),
    cov: stacked((step) => step[which].cov, n),
  });
  const [none, column] = [zeros([1, 1]), zeros([n, 1])];
  const linear = {
    A: stacked((step) => step.A, n),
    Q: stacked((step) => step.Q, n),
    b: column,
    m1: column,
    P1: zeros([n, n]),
    H: zeros([1, n]),
    d: none,
    R: none,
  };
  const { mean, cov } = await evaluate(
    backend,
    kalmanSmoother(
      linear,
      { y: none, mask: none },
      { predicted: moments('predicted'), filtered: moments('filtered') },
    ),
    { precise: true },
  );
  return gaussianRows(compiled, problem, mean, cov);
}

/** Fills `track` row by row, and yields after each. */
async function* follow(
  pass: Pass,
  setting: Setting,
  problem: FilterProblem,
  readings: readonly Float64Array[],
  track: Track,
): AsyncGenerator<void, void, void> {
  carry(setting, track);
  const { history } = carry(setting, { history: [] as History[] });
  for await (const { history: step, ...estimate } of pass(setting, rowValues(problem, readings))) {
    assertSound(problem, track.rows.length, estimate);
    track.rows.push(
      readings.length > MOST_ROWS_WITH_PARTICLES
        ? { ...estimate, cloud: undefined, groups: undefined, trails: undefined, chain: undefined }
        : estimate,
    );
    if (step) history.push(step);
    yield;
  }
  const collapses = track.rows.flatMap(({ diagnostics }, t) =>
    diagnostics.ess?.[0] < COLLAPSED_ESS ? [problem.labels[t]] : [],
  );
  if (collapses.length > 0) {
    track.warnings.push(
      `One particle took nearly all the weight at ${collapses.length} of ${readings.length} rows, first at time ${collapses[0]}. The error bars there are too narrow; use more particles.`,
    );
  }
  if (history.length === 0) return;
  const smoothed = await smoothedRows(setting, problem, history);
  track.filtered = track.rows;
  track.rows = smoothed.map((row, t) => ({ ...row, diagnostics: track.rows[t].diagnostics }));
}

/** `passFor` may leave a history in its reports, which asks for smoothing. */
export function sequentialMethod<S extends { learnSteps: number }>(
  passFor: (model: StateSpaceModel, settings: S) => Pass,
): Pick<Implementation<Filtering, S>, 'fit' | 'probe'> {
  const probe =
    (problem: FilterProblem, settings: S): Probe =>
    async (backend) => {
      const setting = { backend, compiled: compileModel(problem.model), seed: 0 };
      // Rows without readings cost the same work, and can be repeated for ever.
      const [first] = rowValues(problem, [problem.readings[0].map(() => NaN)]);
      const reports = passFor(problem.model, settings)(
        setting,
        Array.from({ length: ROWS_IN_PROBE }, () => first),
      );
      await reports.next();
      const run = async (times: number): Promise<void> => {
        for (let i = 0; i < times; i++) await reports.next();
      };
      return { run, [Symbol.dispose]: () => void reports.return() };
    };

  async function* fit(problem: FilterProblem, settings: S, context: FitContext): Fitting<FilterModel> {
    const model = yield* learnModel(problem, settings.learnSteps, context);
    const setting = { backend: context.backend, compiled: compileModel(model), seed: context.seed };
    const pass = passFor(model, settings);
    const first: Track = { rows: [], warnings: [] };
    const steps = problem.readings.length;
    let isDone = false;

    const track: FilterModel['track'] = async (readings) => {
      if (!isDone || isSameReadings(readings, problem.readings)) return { ...first, rows: [...first.rows] };
      const other: Track = { rows: [], warnings: [] };
      for await (const _ of follow(pass, setting, problem, readings, other));
      return other;
    };
    const values = learnedValues(model);
    yield { phase: 'Filtering', step: 0, steps };
    for await (const _ of follow(
      pass,
      { ...setting, memory: context.memory },
      problem,
      problem.readings,
      first,
    ))
      yield { phase: 'Filtering', step: first.rows.length, steps, values, model: { track } };
    isDone = true;
    return { model: { track }, steps, values, metrics: learnedMetrics(model) };
  }
  return { probe, fit };
}
