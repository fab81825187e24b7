import { modelPresets } from '../../data/model/presets';
import { describeSeries, savedPaths, seriesPredictions } from '../../data/series/results';
import { stepOf } from '../../data/series/step';
import { HostRandom } from '../../engine';
import { intervalCalibration } from '../calibration';
import { gaussianScores } from '../gaussian-scores';
import type { Effort, SplitRequest, Task } from '../task';
import { byRow, instantsOf, widest, withRepeatedSensors } from './instants';
import { layoutOf } from './layout';
import { scoredStates, trackScores } from './scores';
import type { FilterData, Filtering, FilterModel, FilterProblem, FilterSplit, Track } from './types';

function readingsOf({ series: { labels, targets } }: FilterData, heldOut?: Uint8Array): Float64Array[] {
  return labels.map((_, t) =>
    Float64Array.from(targets, ({ values }, j) => (heldOut?.[t * targets.length + j] ? NaN : values[t])),
  );
}

function stackedReadings(data: FilterData, heldOut?: Uint8Array): Float64Array[] {
  const [rows, instants] = [readingsOf(data, heldOut), instantsOf(data)];
  const width = widest(instants) * data.series.targets.length;
  return instants.map((members) => {
    const stacked = new Float64Array(width).fill(NaN);
    stacked.set(members.flatMap((row) => [...rows[row]]));
    return stacked;
  });
}

async function trackOf(
  data: FilterData,
  model: FilterModel,
  heldOut?: Uint8Array,
  paths?: number,
): Promise<Track> {
  return byRow(await model.track(stackedReadings(data, heldOut), paths), instantsOf(data), data.model);
}

function split(data: FilterData, request: SplitRequest): FilterSplit {
  const cells = readingsOf(data).flatMap((row) => [...row]);
  const known = [...cells.keys()].filter((cell) => !Number.isNaN(cells[cell]));
  const chosen =
    'heldOut' in request.split
      ? request.split.heldOut
      : new HostRandom(request.seed, 'hold-out')
          .shuffled(known)
          .slice(0, Math.floor(request.split.share * known.length));
  const heldOut = new Uint8Array(cells.length);
  for (const cell of chosen) heldOut[cell] = 1;
  return { heldOut, warnings: [] };
}

function problem(data: FilterData, { heldOut }: FilterSplit): FilterProblem {
  const { labels, values, unit, controls } = data.series;
  const origin = unit === 'number' ? 0 : values[0];
  const firstGap = stepOf(values);
  const inputs = Array.from(values, (time, t) =>
    Float64Array.of(
      time - origin,
      t > 0 ? time - values[t - 1] : firstGap,
      ...controls.map((control) => control.values[t]),
    ),
  );
  const instants = instantsOf(data);
  return {
    model: withRepeatedSensors(data.model, widest(instants)),
    labels: instants.map(([row]) => labels[row]),
    inputs: instants.map(([row]) => inputs[row]),
    readings: stackedReadings(data, heldOut),
  };
}

/** Held-out readings are predicted and scored without their values. The states are then estimated from all readings. */
async function assess(
  data: FilterData,
  { heldOut, isShown }: FilterSplit,
  model: FilterModel,
  effort: Effort,
): Promise<Filtering['result']> {
  const { series } = data;
  const blind = await trackOf(data, model, heldOut);
  const scored = blind.rows.flatMap(({ fitted, fittedVariance }, t) =>
    series.targets.flatMap(({ values }, j) =>
      heldOut[t * fitted.length + j]
        ? [{ truth: values[t], mean: fitted[j], sd: Math.sqrt(fittedVariance[j]) }]
        : [],
    ),
  );
  const track = scored.length > 0 && effort === 'full' && !isShown ? await trackOf(data, model) : blind;
  const { rows } = track;
  const isComplete = rows.length === series.labels.length;
  const predictions = seriesPredictions(series, isComplete ? data.model.states : [], (t, i) => [
    rows[t].mean[i],
    Math.sqrt(rows[t].variance[i]),
  ]);
  // Several targets may swap their names, and their states then say nothing of the error bars.
  const hasOneTarget = data.model.planes.length < 2;
  const judged =
    intervalCalibration(scored, 'held-out readings') ??
    (hasOneTarget ? intervalCalibration(scoredStates(data, rows), 'true states') : undefined);
  return {
    ...track,
    predictions,
    metrics: { ...gaussianScores(scored), ...trackScores(data, rows) },
    // Readings cannot recalibrate the states, and a simulation's states are no data.
    calibration: judged && { ...judged, widening: undefined },
  };
}

export const filtering: Task<Filtering> = {
  id: 'filtering',
  title: 'Track something hidden',
  baselines: ['ekf', 'ukf', 'bootstrap'],
  roles: { required: ['model'], optional: ['series', 'transition', 'observation'] },
  builtIn: (role, name) =>
    role === 'model' && modelPresets.has(name) ? JSON.stringify({ preset: name }) : undefined,
  // A simulation is scored against its true states.
  usualSplit: ({ truth }) => truth && { share: 0 },
  read: async (inputs, layout) => (await import('./read')).readFilterData(inputs, layout),
  layoutOf,
  describe: ({ series }) => describeSeries(series),
  split,
  problem,
  assess,
  async sample(data, model, count) {
    const { states } = data.model;
    const { paths = [] } = await trackOf(data, model, undefined, count);
    if (paths.length < count) return undefined;
    return savedPaths(data.series, states, count, (draw, row, i) => paths[draw][row * states.length + i]);
  },
};
