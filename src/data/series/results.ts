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

/** The name of each row's recording, where there are several. */
function recordingNames({ labels, recordings }: Series): string[] | undefined {
  return recordings?.flatMap(({ name, start }, k) =>
    Array.from({ length: (recordings[k + 1]?.start ?? labels.length) - start }, () => name),
  );
}

/** The `time, column, mean, sd` table, and then the recording if there are several. */
export function seriesPredictions(
  series: Series,
  names: readonly string[],
  estimate: (row: number, column: number) => [mean: number, sd: number],
): OutputTable {
  const recordings = recordingNames(series);
  return {
    header: ['time', 'column', 'mean', 'sd', ...(recordings ? ['recording'] : [])],
    rows: fileOrder(series).flatMap((row) =>
      names.map((name, j) => [
        series.labels[row],
        name,
        ...estimate(row, j),
        ...(recordings ? [recordings[row]] : []),
      ]),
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
  const [order, recordings] = [fileOrder(series), recordingNames(series)];
  const values = Array.from({ length: count }, (_, draw) =>
    Float64Array.from(order.flatMap((row) => names.map((_name, j) => valueAt(draw, row, j)))),
  );
  return {
    samples: { shape: [count, order.length, names.length], values },
    time: order.map((row) => series.labels[row]),
    column: names,
    ...(recordings && { recording: order.map((row) => recordings[row]) }),
  };
}
