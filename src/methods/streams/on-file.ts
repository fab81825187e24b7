// An online method as a method of the dynamics task: it reads the rows once, in order.
import { InputError, quote } from '../../data/errors';
import { momentsOf } from '../../data/statistics';
import type { Column } from '../../data/table/numbers';
import type {
  Dynamics,
  DynamicsModel,
  DynamicsProblem,
  SeriesEstimate,
  SeriesPrediction,
} from '../../tasks/dynamics/types';
import type { Picture } from '../../tasks/pictures';
import { isTrainingSeries, record, rowsIn, withTargets } from '../dynamics/recorded';
import { checkEvenTimes } from '../dynamics/refusals';
import { mapYields, resultOf } from '../map-yields';
import { carry, learn, track, type Remembering } from '../memory';
import type { FitContext, Fitting, Implementation, Settings } from '../method';
import { isSameReadings } from '../same-data';
import type { OnlineMethod, OnlineSetup } from './learner';
import { blankMachine } from './machine';
import { describeEvent, Online, type Estimates, type OnlineState } from './online';
import { learnedOnnx } from './onnx';

const ROWS_PER_REPORT = 20;
const FORECASTERS = ['oneStep', 'oneStepPersistence', 'oneStepArx'];
const POINTS_DRAWN = 200;

/** What one pass has found so far. A row that it has not reached is NaN. */
interface Pass {
  /** The row that it reads next. */
  next: number;
  estimates: SeriesEstimate[];
  /** For each known row, the mean square error of each forecaster. */
  errors: { row: number; squares: number[] }[];
  pictures: Picture[];
  warnings: Record<string, string>;
  values: Record<string, number>;
}

function blankPass(targets: readonly Column[]): Pass {
  const estimates = targets.map(({ values }) => ({ mean: values.map(() => NaN), sd: values.map(() => NaN) }));
  return { next: 0, estimates, errors: [], pictures: [], warnings: {}, values: {} };
}

/** A known row or a gap gets its one-step prediction, and the rows after a recording's last value a forecast. */
async function* readThrough(
  problem: DynamicsProblem,
  targets: readonly Column[],
  online: Online,
  pass: Pass,
): AsyncGenerator<number> {
  const { recordings, spans } = withTargets(record(problem), targets);
  const controlsAt = (row: number): number[] => problem.controls.map(({ values }) => values[row]);
  const write = (row: number, { mean, sd }: Estimates): void =>
    pass.estimates.forEach((estimate, j) => ([estimate.mean[row], estimate.sd[row]] = [mean[j], sd[j]]));
  let span = 0;
  for (const [from, to] of recordings) {
    const end = spans[span]?.[0] < to ? spans[span++][1] : from + 1;
    if (to < pass.next) continue;
    for (let row = Math.max(from, pass.next); row < end; row++) {
      const y = targets.map(({ values }) => values[row]);
      const { predicted, persistence, arx, event, values } = await online.push([...y, ...controlsAt(row)], {
        restarts: row === from,
      });
      write(row, predicted);
      const squares = [predicted.mean, persistence, arx].map(
        (guess) => momentsOf(y.map((value, j) => (value - guess[j]) ** 2)).mean,
      );
      if (y.some(Number.isFinite)) pass.errors.push({ row, squares });
      if (event) pass.warnings[event] ??= describeEvent(event, `step ${row + 1}`);
      [pass.values, pass.next] = [values, row + 1];
      if (row % ROWS_PER_REPORT === 0) yield row;
    }
    const { steps, paths } = await online.forecast(rowsIn([[end, to]]).map(controlsAt));
    steps.forEach((step, i) => write(end + i, step));
    pass.estimates.forEach((estimate, j) => {
      const drawn = (estimate.paths ??= []);
      paths[j].forEach((path, k) => (drawn[k] ??= estimate.mean.map(() => NaN)).set(path, end));
    });
  }
  pass.pictures = (await online.scene(targets.map(() => Float64Array.of(0))))?.pictures ?? [];
  if (online.isFrozen) return;
  // Up to a target's first value there is no past to predict from, so that value stands in.
  targets.forEach(({ values }, j) => {
    const { mean, sd } = pass.estimates[j];
    const first = values.findIndex(Number.isFinite);
    const spread = momentsOf(values.filter(Number.isFinite).subarray(0, 8)).sd || 1;
    [mean, sd].forEach((array, i) => array.fill([values[first], spread][i], 0, first + 1));
  });
}

/** Over the second half of the known rows, once there has been time to learn. */
function oneStepScores({ errors }: Pass): Record<string, number> {
  if (errors.length === 0) return {};
  const late = errors.slice(errors.length >> 1);
  return Object.fromEntries(
    FORECASTERS.map((name, k) => [
      `${name}Rmse`,
      Math.sqrt(momentsOf(late.map(({ squares }) => squares[k])).mean),
    ]),
  );
}

function errorPicture({ errors }: Pass): Picture[] {
  const every = Math.ceil(errors.length / POINTS_DRAWN);
  const reach = Math.max(10, errors.length >> 3);
  const ends = [...errors.keys()].filter((i) => i > reach && i % every === 0);
  if (ends.length < 2) return [];
  const layers = ['this method', 'persistence', 'running ARX'].map((label, k) => ({
    label,
    tone: k,
    x: ends.map((i) => errors[i].row),
    y: ends.map((i) =>
      Math.sqrt(momentsOf(errors.slice(i - reach + 1, i + 1).map(({ squares }) => squares[k])).mean),
    ),
  }));
  return [
    {
      title: 'One-step error as it learns',
      xLabel: 'row',
      yLabel: `RMSE over ${reach} rows`,
      frames: [{ layers }],
      isMain: true,
    },
  ];
}

function predictionOf(pass: Pass): SeriesPrediction {
  const pictures = [...errorPicture(pass), ...pass.pictures];
  return {
    estimates: pass.estimates,
    pictures,
    warnings: Object.values(pass.warnings),
    metrics: oneStepScores(pass),
  };
}

const valuesOf = (columns: readonly Column[]): Float64Array[] => columns.map(({ values }) => values);

/** The first pass, which learns. A checkpoint holds its findings and the learner's state. */
async function* learnFrom(
  problem: DynamicsProblem,
  setup: OnlineSetup,
  pass: Pass,
  context: Remembering,
): AsyncGenerator<number, { pass: Pass; state: OnlineState }> {
  using online = new Online(setup);
  const checkpoint: { state?: OnlineState } = {};
  carry(context, pass);
  using _tracked = track(context, {
    snapshot: () => online.save(),
    restore: (state: OnlineState) => void (checkpoint.state = state),
  });
  if (checkpoint.state) await online.load(checkpoint.state);
  yield* readThrough(problem, problem.targets, online, pass);
  // The latest readings serve only to learn again, and a saved model does not keep them.
  return { pass, state: { ...(await online.save()), recent: [] } };
}

/** A pass that learns from the start, or one that keeps to a state that was learned before. */
async function* readAgain(
  problem: DynamicsProblem,
  targets: readonly Column[],
  setup: OnlineSetup,
  frozen?: OnlineState,
): AsyncGenerator<number, Pass> {
  using online = new Online(setup);
  if (frozen) {
    await online.load(frozen);
    online.freeze();
  }
  const pass = blankPass(targets);
  yield* readThrough(problem, targets, online, pass);
  return pass;
}

export function onFile<S extends Settings>(id: string, method: OnlineMethod<S>): Implementation<Dynamics, S> {
  async function* fit(problem: DynamicsProblem, settings: S, context: FitContext): Fitting<DynamicsModel> {
    const { backend, seed } = context;
    const { targets, controls } = problem;
    const setup = { method, settings, targets: targets.length, controls: controls.length, seed, backend };
    const steps =
      targets[0].values.findLastIndex((_, row) => targets.some(({ values }) => !Number.isNaN(values[row]))) +
      1;
    const isNew = !(await isTrainingSeries(problem, context));
    const phase = 'Reading the stream';
    const soFar = blankPass(targets);
    const draft: DynamicsModel = { predict: async () => predictionOf(soFar) };
    const learned = yield* learn(context, 'stream', () =>
      mapYields(learnFrom(problem, setup, soFar, context), (row) => ({
        phase,
        step: Math.min(row, steps),
        steps,
        values: soFar.values,
        model: draft,
      })),
    );
    const frozen = isNew ? learned.state : undefined;
    const own = frozen
      ? yield* mapYields(readAgain(problem, targets, setup, frozen), (row) => ({
          phase,
          step: Math.min(row, steps),
          steps,
        }))
      : learned.pass;
    const model: DynamicsModel = {
      predict: async (given) =>
        predictionOf(
          isSameReadings(valuesOf(given), valuesOf(targets))
            ? own
            : await resultOf(readAgain(problem, given, setup, frozen)),
        ),
    };
    return { model, steps, values: own.values, network: () => learnedOnnx(problem, setup, learned.state) };
  }

  return {
    online: method,
    check(problem, settings) {
      checkEvenTimes(id, problem);
      method.checkWidth?.(problem.targets.length, problem.controls.length, settings);
      const refusal = method.refusal?.(settings);
      for (const { name, values } of refusal ? problem.targets : []) {
        const row = values.findIndex((value) => !Number.isNaN(value) && refusal?.(value) !== undefined);
        if (row >= 0)
          throw new InputError(`Column ${quote(name)}, step ${row + 1}: ${refusal?.(values[row])}`);
      }
    },
    probe:
      ({ targets, controls }, settings) =>
      (backend) =>
        blankMachine({
          method,
          settings,
          targets: targets.length,
          controls: controls.length,
          seed: 0,
          backend,
        }),
    fit,
  };
}
