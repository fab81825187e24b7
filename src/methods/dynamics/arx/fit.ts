// yₜ = Σ Aᵢ yₜ₋ᵢ + Σ Bᵢ uₜ₋ᵢ + c + noise, by least squares. A Kalman smoother over the last p rows crosses the gaps.
import { leastSquares } from '../../../blocks/least-squares';
import { InputError } from '../../../data/errors';
import {
  add,
  compile,
  concat,
  div,
  evaluate,
  full,
  matmul,
  mul,
  reshape,
  slice,
  sub,
  tensor,
  transpose,
  where,
  zeros,
  type Backend,
  type Probe,
  type Tensor,
} from '../../../engine';
import {
  asColumns,
  diagonalOf,
  eye,
  kalmanFilter,
  kalmanSmoother,
  sandwich,
  type Moments,
} from '../../../kernels';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import { learn } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import { estimatesOf } from '../paths';
import { asTensor, firstRowFlags, record, rowsIn, shifted, withTargets, type Recorded } from '../recorded';
import { checkEvenTimes } from '../refusals';
import type { ArxSettings } from '.';

/** It only decides what the data leaves open, such as the weight of a constant control. */
const RIDGE = { float32: 1e-6, float64: 1e-12 };
/** The readings are exact, up to this. */
const NOISE_FLOOR = { float32: 1e-5, float64: 1e-11 };
const ROWS_PER_COEFFICIENT = 2;
const MOST_STATES = 64;
const MOST_COVARIANCE_ENTRIES = 30e6;

type Lags = Record<'lags' | 'controlLags', number>;

interface Design extends Lags {
  /** Those that are known along with their lags. */
  rows: number[];
}

type Estimated = { weights: Tensor; noise: Tensor };

const offsets = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => -first - i);

/** With fewer lags than asked, if gaps leave too few whole stretches for them. */
function designFor(recorded: Recorded, asked: ArxSettings): Design {
  const { mask, controls, spans } = recorded;
  for (let most = Math.max(asked.lags, asked.controlLags); most >= 0; most--) {
    const [lags, controlLags] = [Math.min(asked.lags, most), Math.min(asked.controlLags, most)];
    const reach = Math.max(lags, controls.width > 0 ? controlLags : 0);
    const rows = rowsIn(spans.map(([from, to]) => [Math.min(from + reach, to), to])).filter(
      (row) => !mask.values.subarray((row - lags) * mask.width, (row + 1) * mask.width).includes(0),
    );
    if (rows.length >= ROWS_PER_COEFFICIENT * (lags * mask.width + (controlLags + 1) * controls.width + 1))
      return { lags, controlLags, rows };
  }
  throw new InputError('arx has too few rows in which every target is known. Use structural.');
}

function drivers(recorded: Recorded, { controlLags }: Lags, rows: number[]): Tensor {
  return concat([
    shifted(recorded, recorded.controls, rows, offsets(0, controlLags)),
    full([1, rows.length], 1),
  ]);
}

function estimate(recorded: Recorded, design: Design, backend: Backend): Estimated {
  const { lags, rows } = design;
  const X = concat([shifted(recorded, recorded.y, rows, offsets(1, lags)), drivers(recorded, design, rows)]);
  const Y = shifted(recorded, recorded.y, rows, [0]);
  const weights = leastSquares(X, Y, RIDGE[backend.highestPrecision]);
  const errors = sub(Y, matmul(weights, X));
  return { weights, noise: div(matmul(errors, transpose(errors)), rows.length - X.shape[0]) };
}

/** A known value gets its one-step prediction, and a gap the smoothed one. Both are [rows, targets]. */
function predictRows(
  recorded: Recorded,
  design: Lags,
  { weights, noise }: Estimated,
  floor: number,
): { mean: Tensor; variance: Tensor } {
  const { width } = recorded.y;
  const [lagged, n] = [design.lags * width, Math.max(design.lags, 1) * width];
  const H = slice(eye(n), 0, width);
  const driven = matmul(
    slice(weights, lagged, weights.shape[1], 1),
    drivers(recorded, design, rowsIn(recorded.recordings)),
  );
  // The step into each recording forgets the state, and draws it from the prior again.
  const firsts = tensor(firstRowFlags(recorded), [recorded.rows, 1, 1]);
  const restarting = (atFirst: Tensor | number, usual: Tensor): Tensor =>
    recorded.recordings.length > 1 ? where(firsts, atFirst, usual) : usual;
  const model = {
    A: restarting(
      0,
      concat([lagged > 0 ? slice(weights, 0, lagged, 1) : zeros([width, n]), slice(eye(n), 0, n - width)]),
    ),
    b: restarting(0, asColumns(matmul(transpose(driven), H))),
    Q: restarting(eye(n), sandwich(transpose(H), add(noise, mul(eye(width), floor)))),
    H,
    d: zeros([width, 1]),
    R: mul(eye(width), floor),
    m1: zeros([n, 1]),
    P1: eye(n),
  };
  const [y, mask] = [recorded.y, recorded.mask].map((block) => asTensor(block, recorded.rows));
  const readings = { y: asColumns(y), mask: asColumns(mask) };
  const filtered = kalmanFilter(model, readings);
  const [oneStep, smoothed] = [filtered.predicted, kalmanSmoother(model, readings, filtered)].map(
    ({ mean, cov }: Moments) => ({
      mean: reshape(matmul(H, mean), y.shape),
      variance: reshape(diagonalOf(sandwich(H, cov)), y.shape),
    }),
  );
  return {
    mean: where(mask, oneStep.mean, smoothed.mean),
    variance: where(mask, oneStep.variance, smoothed.variance),
  };
}

export function check(problem: DynamicsProblem, settings: ArxSettings, isTrained?: boolean): void {
  checkEvenTimes('arx', problem);
  const states = Math.max(settings.lags, 1) * problem.targets.length;
  if (states > MOST_STATES || states ** 2 * problem.targets[0].values.length > MOST_COVARIANCE_ENTRIES)
    throw new InputError(
      `arx cannot hold ${states} past values over so many rows. Use fewer lags or targets, or structural.`,
    );
  if (!isTrained) designFor(record(problem), settings);
}

export function probe(problem: DynamicsProblem, settings: ArxSettings): Probe {
  const recorded = record(problem);
  return (backend) =>
    compile(
      backend,
      undefined,
      () => ({ state: undefined, output: estimate(recorded, designFor(recorded, settings), backend) }),
      { precise: true },
    );
}

export async function* fit(
  problem: DynamicsProblem,
  settings: ArxSettings,
  context: FitContext,
): Fitting<DynamicsModel> {
  const { backend, warn } = context;
  const recorded = record(problem, context);
  const { weights, noise, ...lags } = yield* learn(context, 'parameters', async function* () {
    const { rows, ...reach } = designFor(recorded, settings);
    yield { phase: 'Solving', step: 0, steps: 1 };
    const estimated = estimate(recorded, { rows, ...reach }, backend);
    return { ...reach, ...(await evaluate(backend, estimated, { precise: true })) };
  });
  if (lags.lags < settings.lags)
    warn(
      `arx reads ${lags.lags} past rows and not ${settings.lags}, since too few stretches that long are known.`,
    );
  const { width } = recorded.y;
  const estimated = {
    weights: tensor(weights, [width, weights.length / width]),
    noise: tensor(noise, [width, width]),
  };
  const floor = NOISE_FLOOR[backend.highestPrecision];
  const model: DynamicsModel = {
    async predict(targets) {
      const given = withTargets(recorded, targets);
      const { mean, variance } = await evaluate(backend, predictRows(given, lags, estimated, floor), {
        precise: true,
      });
      const moments = {
        mean: { values: mean, width },
        variance: { values: variance.map((value) => Math.max(value, 0)), width },
      };
      return {
        estimates: estimatesOf(
          recorded,
          moments,
          targets.map(() => floor),
        ),
      };
    },
  };
  return { model, steps: 1, values: { noiseSd: recorded.scalings[0].scale * Math.sqrt(noise[0]) } };
}
