import { PLANT_HOLDOUT, plants } from '../../data/series/plants';
import { describeSeries, savedPaths, seriesPredictions } from '../../data/series/results';
import { momentsOf } from '../../data/statistics';
import { intervalCalibration } from '../calibration';
import { gaussianScores, meanLogDensity, type Scored } from '../gaussian-scores';
import type { Effort, Task } from '../task';
import { onGrid, problemOf } from './grid';
import { describeProtocol, PROTOCOLS, splitSeries } from './protocols';
import { assessTransition } from './transition';
import type { Dynamics, DynamicsData, DynamicsModel, DynamicsSplit, SeriesEstimate } from './types';

/** What is scored of the estimates, and of the constant forecast: the mean and spread of the training values. */
function scoredPoints(
  { series, places }: DynamicsData,
  { heldOut, unscored, protocol = '' }: DynamicsSplit,
  estimates: readonly SeriesEstimate[],
): Scored[][] {
  const points = series.targets.flatMap(({ values }, j) => {
    const training = momentsOf(values.filter((_, row) => !heldOut[row]));
    const spread = training.sd || 1;
    const unit = PROTOCOLS.get(protocol)?.isStandardised ? spread : 1;
    return places.flatMap((place, row) => {
      if (!heldOut[row] || unscored?.[row] || Number.isNaN(values[row])) return [];
      const scored = (mean: number, sd: number) => ({
        truth: values[row] / unit,
        mean: mean / unit,
        sd: sd / unit,
      });
      return [[scored(estimates[j].mean[place], estimates[j].sd[place]), scored(training.mean, spread)]];
    });
  });
  return [0, 1].map((which) => points.map((pair) => pair[which]));
}

function scoresOf(points: readonly Scored[]): Record<string, number> {
  return points.length > 0 ? { ...gaussianScores(points), logDensity: meanLogDensity(points) } : {};
}

/** Held-out rows are predicted and scored without their values. The other rows are then answered from every known value. */
async function assess(
  data: DynamicsData,
  split: DynamicsSplit,
  model: DynamicsModel,
  effort: Effort,
): Promise<Dynamics['result']> {
  const { series, places } = data;
  const { heldOut, isShown } = split;
  const blind = await model.predict(onGrid(data, series.targets, heldOut), effort);
  const needsAll = heldOut.includes(1) && effort === 'full' && !isShown;
  const full = needsAll ? await model.predict(onGrid(data, series.targets), effort) : blind;
  const predictions = seriesPredictions(
    series,
    series.targets.map(({ name }) => name),
    (row, j) => {
      const { mean, sd } = (heldOut[row] && !Number.isNaN(series.targets[j].values[row]) ? blind : full)
        .estimates[j];
      return [mean[places[row]], sd[places[row]]];
    },
  );
  const points = scoredPoints(data, split, blind.estimates);
  const [metrics, constant] = points.map(scoresOf);
  const transition = await assessTransition(data, model);
  return {
    estimates: blind.estimates,
    pictures: [...transition.pictures, ...(blind.pictures ?? [])],
    predictions,
    metrics: {
      ...metrics,
      ...('rmse' in constant && { constantRmse: constant.rmse }),
      ...transition.metrics,
      ...blind.metrics,
    },
    constant,
    calibration: intervalCalibration(points[0]),
    protocol: describeProtocol(split.protocol),
    warnings: [...new Set([...(blind.warnings ?? []), ...(full.warnings ?? [])])],
  };
}

export const dynamics: Task<Dynamics> = {
  id: 'dynamics',
  title: 'Learn how a system moves',
  baselines: ['arx', 'structural'],
  reference: 'arx',
  roles: { required: ['series'], optional: [] },
  builtIn: (_, name) => (plants.has(name) ? JSON.stringify({ plant: name }) : undefined),
  usualSplit: ({ plant }) => (plant ? { share: PLANT_HOLDOUT } : undefined),
  read: async (inputs, layout) => (await import('./read')).readDynamicsData(inputs, layout),
  layoutOf: ({ series: { targets, controls }, spacing }) => ({
    target: targets.map(({ name }) => name),
    controls: controls.map(({ name }) => name),
    spacing,
  }),
  describe: ({ series }) => describeSeries(series),
  split: splitSeries,
  problem: problemOf,
  assess,
  async sample(data, model, count) {
    const { series, places } = data;
    const paths = await model.draw?.(onGrid(data, series.targets), count);
    const names = series.targets.map(({ name }) => name);
    return paths && savedPaths(series, names, count, (draw, row, j) => paths[j][draw][places[row]]);
  },
};
