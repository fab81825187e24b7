import { describeSeries, savedPaths, seriesPredictions } from '../../data/series/results';
import type { Column } from '../../data/table/numbers';
import { gaussianScores } from '../gaussian-scores';
import type { Effort, SplitRequest, Task } from '../task';
import {
  FEWEST_KNOWN_VALUES,
  type Dynamics,
  type DynamicsData,
  type DynamicsModel,
  type DynamicsSplit,
} from './types';

/** The hold-out is the end of the known part, so that the score is that of a forecast. */
function split({ series: { targets, labels } }: DynamicsData, request: SplitRequest): DynamicsSplit {
  const known = [...labels.keys()].filter((row) => targets.some(({ values }) => !Number.isNaN(values[row])));
  const earliest = Math.max(
    ...targets.map(
      ({ values }) => known.filter((row) => !Number.isNaN(values[row]))[FEWEST_KNOWN_VALUES - 1],
    ),
  );
  const chosen =
    'heldOut' in request.split
      ? request.split.heldOut
      : known.slice(known.length - Math.floor(request.split.share * known.length));
  const heldOut = new Uint8Array(labels.length);
  for (const row of chosen) heldOut[row] = Number(row > earliest);
  return { heldOut, warnings: [] };
}

function onGrid({ places }: DynamicsData, columns: readonly Column[], heldOut?: Uint8Array): Column[] {
  return columns.map(({ name, values }) => {
    const spread = new Float64Array(places[places.length - 1] + 1).fill(NaN);
    places.forEach((place, row) => (spread[place] = heldOut?.[row] ? NaN : values[row]));
    return { name, values: spread };
  });
}

/** Held-out rows are predicted and scored without their values. The other rows are then answered from every known value. */
async function assess(
  data: DynamicsData,
  { heldOut, isShown }: DynamicsSplit,
  model: DynamicsModel,
  effort: Effort,
): Promise<Dynamics['result']> {
  const { series, places } = data;
  const blind = await model.predict(onGrid(data, series.targets, heldOut));
  const scored = series.targets.flatMap(({ values }, j) =>
    places.flatMap((place, row) =>
      heldOut[row] && !Number.isNaN(values[row])
        ? [{ truth: values[row], mean: blind[j].mean[place], sd: blind[j].sd[place] }]
        : [],
    ),
  );
  const full =
    scored.length > 0 && effort === 'full' && !isShown
      ? await model.predict(onGrid(data, series.targets))
      : blind;
  const predictions = seriesPredictions(
    series,
    series.targets.map(({ name }) => name),
    (row, j) => {
      const { mean, sd } = (heldOut[row] && !Number.isNaN(series.targets[j].values[row]) ? blind : full)[j];
      return [mean[places[row]], sd[places[row]]];
    },
  );
  return { estimates: blind, predictions, metrics: gaussianScores(scored), warnings: [] };
}

export const dynamics: Task<Dynamics> = {
  id: 'dynamics',
  title: 'Learn how a system moves',
  baselines: ['structural'],
  roles: { required: ['series'], optional: [] },
  read: async (inputs) => (await import('./read')).readDynamicsData(inputs),
  describe: ({ series }) => describeSeries(series),
  split,
  problem: (data, { heldOut }) => ({
    targets: onGrid(data, data.series.targets, heldOut),
    controls: onGrid(data, data.series.controls),
    calendar: data.calendar,
    times: data.times,
  }),
  assess,
  async sample(data, model, count) {
    const { series, places } = data;
    const paths = await model.draw?.(onGrid(data, series.targets), count);
    const names = series.targets.map(({ name }) => name);
    return paths && savedPaths(series, names, count, (draw, row, j) => paths[j][draw][places[row]]);
  },
};
