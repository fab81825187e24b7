import { counted, InputError, quote, quoteList } from '../../data/errors';
import type { Column } from '../../data/node-data';
import { readSeries, seriesPredictions, type Series } from '../../data/series';
import { momentsOf } from '../../data/statistics';
import { isNumericColumn, readTable, requireColumn } from '../../data/table';
import { readTimes, stepOf } from '../../data/time';
import { gaussianScores } from '../gaussian-scores';
import type { Effort, SplitRequest, Task, TaskInputs } from '../task';
import type { Dynamics, DynamicsData, DynamicsModel, DynamicsSplit } from './types';

const FEWEST_KNOWN_VALUES = 4;
/** A grid that is mostly gaps means that the times follow no grid at all. */
const MOST_STEPS_PER_ROW = 20;
const CYCLES = { number: [], month: [12], day: [1, 7, 365.25] };

function placesOf(
  { file, values, lines, labels }: Series,
  warnings: string[],
): { places: number[]; step?: number } {
  const repeat = values.findIndex((time, i) => time === values[i - 1]);
  if (repeat >= 0)
    throw new InputError(
      `${file}, line ${lines[repeat]}: the time ${quote(labels[repeat])} is also on line ${lines[repeat - 1]}`,
    );
  const smallest = stepOf(values);
  const places = [0];
  let uneven = -1;
  for (let i = 1; i < values.length; i++) {
    const steps = (values[i] - values[i - 1]) / smallest;
    if (uneven < 0 && Math.abs(steps - Math.round(steps)) > 0.2) uneven = i;
    places.push(places[i - 1] + Math.round(steps));
  }
  const span = places[places.length - 1];
  if (uneven < 0 && span <= MOST_STEPS_PER_ROW * values.length)
    return { places, step: (values[values.length - 1] - values[0]) / span };
  warnings.push(
    `${file}, line ${lines[Math.max(uneven, 1)]}: the times are not on an even grid, so each row counts as one step.`,
  );
  return { places: [...values.keys()] };
}

function read({ files, target, controls }: TaskInputs): DynamicsData {
  const table = readTable(files.series);
  const [named, controlColumns] = [target, controls].map((names) =>
    names.map((name) => requireColumn(table, name)),
  );
  const both = named.find((column) => controlColumns.includes(column));
  if (both !== undefined)
    throw new InputError(
      `${table.file}: column ${quote(table.header[both])} cannot be both a target and a control`,
    );
  const time = readTimes(table, [...named, ...controlColumns]).column;
  const others = [...table.header.keys()].filter(
    (column) => column !== time && !controlColumns.includes(column) && isNumericColumn(table, column),
  );
  const series = readSeries(table, named.length > 0 ? named : others, controlColumns);
  if (series.targets.length === 0)
    throw new InputError(`${table.file}: no column of numbers to predict; it has ${quoteList(table.header)}`);

  const warnings: string[] = [];
  for (const { name, values } of series.targets) {
    const { count, sd } = momentsOf(values);
    const column = `${table.file}, column ${quote(name)}`;
    if (count < FEWEST_KNOWN_VALUES)
      throw new InputError(
        `${column}: ${counted(count, 'known value')}, and at least ${FEWEST_KNOWN_VALUES} are needed`,
      );
    if (sd === 0) warnings.push(`${column}: all known values are the same, so the error bars mean little.`);
  }
  const { places, step = Infinity } = placesOf(series, warnings);
  const calendar = CYCLES[series.unit]
    .map((length) => Number((length / step).toFixed(3)))
    .filter((period) => period >= 2);
  return { series, places, calendar, warnings };
}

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
  baselines: ['structural'],
  roles: { required: ['series'], optional: [] },
  read,
  split,
  problem: (data, { heldOut }) => ({
    targets: onGrid(data, data.series.targets, heldOut),
    controls: onGrid(data, data.series.controls),
    calendar: data.calendar,
  }),
  assess,
};
