// What is said of a series, in the order of the user's file.
import type { OutputTable } from '../csv';
import { counted, quoteList } from '../errors';
import type { SavedArrays } from '../formats/write-npz';
import { momentsOf } from '../statistics';
import type { Series } from './series';

export function fileOrder({ lines }: Series): number[] {
  return [...lines.keys()].toSorted((a, b) => lines[a] - lines[b]);
}

export function describeSeries({ labels, targets, controls, recordings }: Series): string {
  const empty = targets.reduce((total, { values }) => total + values.length - momentsOf(values).count, 0);
  const names = quoteList(
    targets.map(({ name }) => name),
    4,
  );
  const span = recordings ? `in ${recordings.length} recordings` : `from ${labels[0]} to ${labels.at(-1)}`;
  return `${counted(labels.length, 'row')} of ${names} ${span}, ${counted(controls.length, 'control')}, ${counted(empty, 'empty value')}`;
}

/** Empty where there is only one. */
function recordingOf({ recordings = [] }: Series, row: number): string[] {
  const found = recordings.findLast(({ start }) => start <= row);
  return found ? [found.name] : [];
}

/** The `time, column, mean, sd` table, and then the recording if there are several. */
export function seriesPredictions(
  series: Series,
  names: readonly string[],
  estimate: (row: number, column: number) => [mean: number, sd: number],
): OutputTable {
  return {
    header: ['time', 'column', 'mean', 'sd', ...(series.recordings ? ['recording'] : [])],
    rows: fileOrder(series).flatMap((row) =>
      names.map((name, j) => [series.labels[row], name, ...estimate(row, j), ...recordingOf(series, row)]),
    ),
  };
}

/** Draws as [draw, time, column]. */
export function savedPaths(
  series: Series,
  names: readonly string[],
  count: number,
  valueAt: (draw: number, row: number, column: number) => number,
): SavedArrays {
  const order = fileOrder(series);
  const values = Array.from({ length: count }, (_, draw) =>
    Float64Array.from(order.flatMap((row) => names.map((_name, j) => valueAt(draw, row, j)))),
  );
  return {
    samples: { shape: [count, order.length, names.length], values },
    time: order.map((row) => series.labels[row]),
    column: names,
    ...(series.recordings && { recording: order.flatMap((row) => recordingOf(series, row)) }),
  };
}
