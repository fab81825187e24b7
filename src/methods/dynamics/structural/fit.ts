// Each target gets its own model, fitted by L-BFGS on the Kalman likelihood of the standardised series.
import { compileObjective } from '../../../blocks/compiled-objective';
import { minimise, newSearch } from '../../../data/lbfgs';
import { standardScaling, toModelUnits, toUserUnits, type Scaling } from '../../../blocks/scaling';
import { pathDeviations } from '../../../blocks/state-space/simulation-smoother';
import { InputError } from '../../../data/errors';
import {
  add,
  compile,
  div,
  evaluate,
  matmul,
  neg,
  randomKey,
  reshape,
  sqrt,
  sub,
  tensor,
  type Backend,
  type Probe,
  type Tensor,
} from '../../../engine';
import { kalmanFilter, kalmanSmoother, sandwich, type LinearModel, type Readings } from '../../../kernels';
import type { DynamicsModel, DynamicsProblem, SeriesEstimate } from '../../../tasks/dynamics/types';
import { carry, learn, remember, type Remembering } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import type { StructuralSettings } from '.';
import { assemble, observationRows, type Component } from './components';
import { componentsOf, designFor } from './design';

/** Wide for a standardised series, yet narrow enough that float32 keeps its digits. */
const PRIOR_VARIANCE = 10;
/** Keeps the likelihood bounded where the data is exact. */
const NOISE_FLOOR = { float32: 1e-6, float64: 1e-10 };

interface Prepared {
  scaling: Scaling;
  components: Component[];
  start: Float64Array;
  modelAt: (free: Tensor, backend: Backend) => LinearModel;
}

function prepare(
  j: number,
  problem: DynamicsProblem,
  settings: StructuralSettings,
  context: Remembering = {},
): Prepared {
  const { values } = problem.targets[j];
  const scaling = remember(context, `scaling ${j}`, () => standardScaling(values));
  const y = values.map((value) => (value - scaling.centre) / scaling.scale);
  const design = remember(context, `design ${j}`, () => designFor(y, problem, settings));
  const components = componentsOf(design, problem, settings);
  const prior = { level: y.find((value) => !Number.isNaN(value)) ?? 0, variance: PRIOR_VARIANCE };
  return {
    scaling,
    components,
    start: Float64Array.from([design.logVariance - 2, ...components.flatMap(({ start }) => start)]),
    modelAt: (free, backend) =>
      assemble(components, free, prior, NOISE_FLOOR[backend.highestPrecision], problem.times),
  };
}

function readingsOf(values: Float64Array, scaling: Scaling): Readings {
  const { y, mask } = toModelUnits(values, scaling);
  return { y: tensor(y, [y.length, 1, 1]), mask: tensor(mask, [y.length, 1, 1]) };
}

async function estimate(
  { scaling, components, modelAt }: Prepared,
  free: Float64Array,
  values: Float64Array,
  backend: Backend,
): Promise<SeriesEstimate> {
  const model = modelAt(tensor(free), backend);
  const readings = readingsOf(values, scaling);
  const filtered = kalmanFilter(model, readings);
  const smoothed = kalmanSmoother(model, readings, filtered);
  const sdOf = (cov: Tensor): Tensor => sqrt(add(sandwich(model.H, cov), model.R));
  const standardised = div(
    sub(readings.y, matmul(model.H, filtered.predicted.mean)),
    sdOf(filtered.predicted.cov),
  );
  const result = await evaluate(
    backend,
    { states: smoothed.mean, mean: matmul(model.H, smoothed.mean), sd: sdOf(smoothed.cov), standardised },
    { precise: true },
  );

  const rows = observationRows(components);
  let end = 0;
  const parts = components.map(({ name, size }, i) => {
    const from = (end += size) - size;
    const share = values.map((_, t) =>
      (rows[t] ?? rows[0])
        .slice(from, from + size)
        .reduce((total, weight, k) => total + weight * result.states[t * rows[0].length + from + k], 0),
    );
    return { name, values: toUserUnits(share, i === 0 ? scaling : { ...scaling, centre: 0 }) };
  });
  return {
    mean: toUserUnits(result.mean, scaling),
    sd: result.sd.map((sd) => sd * scaling.scale),
    components: parts,
    innovations: result.standardised.map((value, t) => (Number.isNaN(values[t]) ? NaN : value)),
  };
}

async function drawPaths(
  { scaling, modelAt }: Prepared,
  free: Float64Array,
  values: Float64Array,
  backend: Backend,
  key: Tensor,
  count: number,
): Promise<Float64Array[]> {
  const model = modelAt(tensor(free), backend);
  const readings = readingsOf(values, scaling);
  const { mean } = kalmanSmoother(model, readings, kalmanFilter(model, readings));
  const drawn = await evaluate(
    backend,
    matmul(model.H, add(mean, pathDeviations(key, model, readings, count))),
    { precise: true },
  );
  return Array.from({ length: count }, (_, k) =>
    toUserUnits(drawn.subarray(k * values.length, (k + 1) * values.length), scaling),
  );
}

export function check(problem: DynamicsProblem, settings: StructuralSettings, isTrained?: boolean): void {
  if (problem.starts.length > 1)
    throw new InputError(`structural takes one recording, not ${problem.starts.length}. Use arx or envi.`);
  if (!isTrained) for (const j of problem.targets.keys()) prepare(j, problem, settings);
}

export function probe(problem: DynamicsProblem, settings: StructuralSettings): Probe {
  const [{ values }] = problem.targets;
  return (backend) => {
    const { modelAt, start, scaling } = prepare(0, problem, settings);
    return compile(
      backend,
      tensor(start),
      (free) => ({
        state: free,
        output: kalmanFilter(modelAt(free, backend), readingsOf(values, scaling)).logLikelihood,
      }),
      { precise: true },
    );
  };
}

export async function* fit(
  problem: DynamicsProblem,
  settings: StructuralSettings,
  context: FitContext,
): Fitting<DynamicsModel> {
  const { backend, seed } = context;
  const prepared = problem.targets.map((_, j) => prepare(j, problem, settings, context));
  const best = prepared.map(({ start }) => start);
  const model: DynamicsModel = {
    async predict(targets) {
      const estimates: SeriesEstimate[] = [];
      for (const [j, { values }] of targets.entries())
        estimates.push(await estimate(prepared[j], best[j], values, backend));
      return { estimates };
    },
    async draw(targets, count) {
      const paths: Float64Array[][] = [];
      for (const [j, { values }] of targets.entries())
        paths.push(
          await drawPaths(prepared[j], best[j], values, backend, randomKey(seed, `paths ${j}`), count),
        );
      return paths;
    },
  };

  const steps = settings.steps * prepared.length;
  let [step, logLikelihood] = [0, 0];
  for (const [j, { modelAt, start, scaling }] of prepared.entries()) {
    const learned = yield* learn(context, `parameters ${j}`, async function* () {
      const { values } = problem.targets[j];
      const readings = readingsOf(values, scaling);
      using objective = await compileObjective(backend, start.length, undefined, (free) =>
        neg(reshape(kalmanFilter(modelAt(free, backend), readings).logLikelihood, [])),
      );
      // Rescaling the values changes their log density by a constant.
      const base =
        logLikelihood - values.filter((value) => !Number.isNaN(value)).length * Math.log(scaling.scale);
      const search = carry(context, newSearch());
      for await (const { x, value } of minimise(objective.evaluate, start, settings.steps, search)) {
        [best[j], logLikelihood] = [x, base - value];
        yield {
          phase: 'Learning the variances',
          step: Math.min(step + j + search.step, steps),
          steps,
          values: { logLikelihood },
          model,
        };
      }
      return { free: best[j], logLikelihood, steps: search.step };
    });
    [best[j], logLikelihood, step] = [learned.free, learned.logLikelihood, step + learned.steps];
  }
  return { model, steps: step, values: { logLikelihood }, metrics: { logLikelihood } };
}
