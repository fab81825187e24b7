// What is said of a series, in the order of the user's file.
import type { OutputTable } from '../csv';
import { counted, quoteList } from '../errors';
import type { SavedArrays } from '../formats/write-npz';
import { momentsOf } from '../statistics';
import type { Series } from './series';

function fileOrder({ lines }: Series): number[] {
  return [...lines.keys()].toSorted((a, b) => lines[a] - lines[b]);
}

export function describeSeries({ labels, targets, controls }: Series): string {
  const empty = targets.reduce((total, { values }) => total + values.length - momentsOf(values).count, 0);
  const names = quoteList(
    targets.map(({ name }) => name),
    4,
  );
  return `${counted(labels.length, 'row')} of ${names} from ${labels[0]} to ${labels.at(-1)}, ${counted(controls.length, 'control')}, ${counted(empty, 'empty value')}`;
}

/** The `time, column, mean, sd` table. */
export function seriesPredictions(
  series: Series,
  names: readonly string[],
  estimate: (row: number, column: number) => [mean: number, sd: number],
): OutputTable {
  return {
    header: ['time', 'column', 'mean', 'sd'],
    rows: fileOrder(series).flatMap((row) =>
      names.map((name, j) => [series.labels[row], name, ...estimate(row, j)]),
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
  };
}
