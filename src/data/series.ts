import type { Column } from './node-data';
import { cellError, numbersIn, type Table } from './table';
import { readTimes, type Times } from './time';

/** Rows in time order. */
export interface Series extends Omit<Times, 'column'> {
  file: string;
  timeName: string;
  targets: Column[];
  /** They have no gaps. */
  controls: Column[];
  /** For each row here, its line in the file, by which answers return to the user's order. */
  lines: number[];
}

/** Without a time column, a row's place is its time, so an empty row is a step with nothing in it. */
function withEmptyRows(table: Table): Table {
  const byLine = new Map(table.lines.map((line, row) => [line, table.rows[row]]));
  const lines = [...table.lines, ...table.emptyLines].toSorted((a, b) => a - b);
  return { ...table, lines, rows: lines.map((line) => byLine.get(line) ?? table.header.map(() => '')) };
}

export function readSeries(given: Table, targets: readonly number[], controls: readonly number[]): Series {
  const isTimed = readTimes(given, [...targets, ...controls]).column !== undefined;
  // A row without its controls is no step of a controlled system.
  const table = isTimed || controls.length > 0 ? given : withEmptyRows(given);
  const { labels, values, unit, column } = readTimes(table, [...targets, ...controls]);
  const order = [...values.keys()].toSorted((a, b) => values[a] - values[b]);
  const columnAt = (index: number): Column => {
    const numbers = numbersIn(table, index);
    const gap = controls.includes(index) ? numbers.findIndex(Number.isNaN) : -1;
    if (gap >= 0) throw cellError(table, gap, index, 'a control needs a value in every row');
    return { name: table.header[index], values: Float64Array.from(order, (row) => numbers[row]) };
  };
  return {
    file: table.file,
    timeName: column === undefined ? 'row' : table.header[column],
    labels: order.map((row) => labels[row]),
    values: Float64Array.from(order, (row) => values[row]),
    unit,
    lines: order.map((row) => table.lines[row]),
    targets: targets.map(columnAt),
    controls: controls.map(columnAt),
  };
}

/** The `time, column, mean, sd` table, in the user's order of rows. */
export function seriesPredictions(
  { labels, lines }: Series,
  names: readonly string[],
  estimate: (row: number, column: number) => [mean: number, sd: number],
): { header: string[]; rows: (string | number)[][] } {
  const order = [...lines.keys()].toSorted((a, b) => lines[a] - lines[b]);
  return {
    header: ['time', 'column', 'mean', 'sd'],
    rows: order.flatMap((row) => names.map((name, j) => [labels[row], name, ...estimate(row, j)])),
  };
}
