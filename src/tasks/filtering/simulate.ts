// Simulates a model in plain JavaScript, independently of the engine that will filter it.
import { covarianceRoot } from '../../data/covariance';
import { valueOf } from '../../data/model/expression';
import {
  numericNoise,
  parameterScope,
  type Equation,
  type NoiseSpec,
  type StateSpaceModel,
} from '../../data/model/model';
import { ModelError } from '../../data/model/model-error';
import type { Scenario } from '../../data/model/presets/preset';
import type { Series } from '../../data/series/series';
import type { HostRandom } from '../../engine';
import type { Truth } from './types';

const MOST_ATTEMPTS = 5000;

type Sampler = (centre: readonly number[]) => { values: number[]; component: number };

function samplerOf({ kind, components, dof, skew }: NoiseSpec<number>, random: HostRandom): Sampler {
  if (kind === 'poisson')
    return (rates) => ({
      values: rates.map((rate) => (rate >= 0 && rate < 1e15 ? random.poisson(rate) : NaN)),
      component: 0,
    });
  const roots = components.map(({ cov }) => covarianceRoot(cov).root);
  return (centre) => {
    let left = random.uniform();
    const component = Math.max(
      0,
      components.findIndex(({ weight }) => (left -= weight) < 0),
    );
    const W = kind === 'student-t' ? dof / 2 / random.gamma(dof / 2) : 1;
    const draws = centre.map(() => Math.sqrt(W) * random.normal());
    const values = roots[component].map((row, i) =>
      row.reduce(
        (total, entry, j) => total + entry * draws[j],
        centre[i] + components[component].mean[i] + W * skew[i],
      ),
    );
    return { values, component };
  };
}

export function simulate(
  model: StateSpaceModel,
  random: HostRandom,
  confined?: Scenario['confined'],
): { series: Series; truth: Truth } {
  const { file, states, rows } = model;
  if (model.controls.length > 0)
    throw new ModelError(file, 'controls', 'a model with controls needs a series that holds them');
  const parameters = parameterScope(model);
  const initial: NoiseSpec = {
    kind: 'gaussian',
    components: [{ ...model.initial, weight: 1 }],
    dof: 0,
    skew: states.map(() => 0),
  };
  const [drawStart, drawProcess, drawReading] = [initial, model.process, model.measurement].map((noise) =>
    samplerOf(numericNoise(noise, parameters), random),
  );
  const apply = (equations: readonly Equation[], state: readonly number[], t: number): number[] => {
    const scope = new Map([
      ['t', t],
      ['dt', 1],
      ...parameters,
      ...states.map((name, i) => [name, state[i]] as const),
    ]);
    return equations.map(({ expression }) => valueOf(expression, scope));
  };
  const drawPath = (): ReturnType<Sampler>[] => {
    let latest = drawStart(states.map(() => 0));
    return Array.from(
      { length: rows },
      (_, t) =>
        (latest =
          t === 0 && !model.startsBefore ? latest : drawProcess(apply(model.transition, latest.values, t))),
    );
  };

  const path = drawPath();
  for (const group of confined?.groups ?? []) {
    const [low, high] = confined?.range ?? [0, 0];
    const strays = (): boolean =>
      path.some(({ values }) => group.slice(0, 2).some((i) => values[i] < low || values[i] > high));
    for (let attempt = 0; attempt < MOST_ATTEMPTS && strays(); attempt++) {
      drawPath().forEach(({ values }, t) => group.forEach((i) => (path[t].values[i] = values[i])));
    }
  }
  const readings = path.map(({ values }, t) => drawReading(apply(model.observation, values, t)));
  const broken = readings.findIndex(
    ({ values }, t) => ![...values, ...path[t].values].every(Number.isFinite),
  );
  if (broken >= 0)
    throw new ModelError(
      file,
      '',
      `the simulation is not finite at row ${broken}; an equation overflows or leaves its domain`,
    );

  const counting = [...path.keys()];
  const targets = model.observation.map(({ name }, j) => ({
    name,
    values: Float64Array.from(readings, ({ values }) => values[j]),
  }));
  return {
    series: {
      file,
      timeName: 'row',
      labels: counting.map(String),
      values: Float64Array.from(counting),
      unit: 'number',
      lines: counting,
      targets,
      controls: [],
    },
    truth: {
      states: Float64Array.from(path.flatMap(({ values }) => values)),
      processComponent: path.map(({ component }) => component),
      observationComponent: readings.map(({ component }) => component),
    },
  };
}
