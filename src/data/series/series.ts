import { quote } from '../errors';
import { measuredIn, type Column } from '../table/numbers';
import { cellError, lineOf, markUse, type Table } from '../table/table';
import { readTimes, type Times } from './time';

export const CONTROL_NAME = /^(u|inputs?|controls?)[\s_]?\d*$/i;

/** Rows in time order. */
export interface Series extends Omit<Times, 'columns'> {
  file: string;
  timeName: string;
  targets: Column[];
  /** They have no gaps, unless past ones were allowed. */
  controls: Column[];
  /** For each row here, its line in the file, by which answers return to the user's order. */
  lines: number[];
  /** Separate runs of one system, one after the other, with the row at which each starts. Absent if there is one. */
  recordings?: { name: string; start: number }[];
}

/** Without a time column, a row's place is its time, so an empty row is a step with nothing in it. */
function withEmptyRows(table: Table): Table {
  return { ...table, records: Uint32Array.from([...table.records, ...table.emptyRecords]).toSorted() };
}

/** A month or an hour that comes round again is only part of a date, and sorting by it would shuffle the series. */
function isPartial(table: Table, { columns, values, unit }: Times): boolean {
  const isPart =
    unit === 'number'
      ? /^(year|month|week|day|hours?|minutes?|seconds?)$/i.test(table.header[columns[0]])
      : values.every((day) => day >= 0 && day < 1);
  return isPart && table.sheet.reading.time === undefined && new Set(values).size < values.length;
}

export function readSeries(
  given: Table,
  targets: readonly number[],
  controls: readonly number[],
  { allowsPastGaps = false } = {},
): Series {
  const taken = [...targets, ...controls];
  const times = readTimes(given, taken);
  // A row without its controls is no step of a controlled system.
  const table = times.columns.length > 0 || controls.length > 0 ? given : withEmptyRows(given);
  const rowNumbers = Float64Array.from(table.records, (_, row) => row);
  const isCounted = times.columns.length === 0 || isPartial(table, times);
  const values = isCounted ? rowNumbers : times.values;
  const labels = times.columns.length > 0 ? times.labels : Array.from(rowNumbers, String);
  const order = [...values.keys()].toSorted((a, b) => values[a] - values[b]);
  const { name, log } = table.sheet;
  if (order.some((row, i) => row !== i))
    log.notes.push('The rows are sorted by time, and answered in the order of the file.');
  log.guesses.time = times.columns.map((column) => table.header[column]).join(' + ') || 'none';
  markUse(table, 'time', times.columns);
  markUse(table, 'target', targets);
  markUse(table, 'control', controls);

  const columnAt = (index: number, use: 'target' | 'other'): Column => {
    const column = measuredIn(table, index, use);
    return { ...column, values: Float64Array.from(order, (row) => column.values[row]) };
  };
  const measured = targets.map((index) => columnAt(index, 'target'));
  const lastKnown = order.findLastIndex((_, row) =>
    measured.some((column) => !Number.isNaN(column.values[row])),
  );
  const controlAt = (index: number): Column => {
    const column = columnAt(index, 'other');
    const isExcused = allowsPastGaps && column.values.some((value) => !Number.isNaN(value));
    const gap = column.values.findIndex(
      (value, row) => Number.isNaN(value) && !(isExcused && row <= lastKnown),
    );
    if (gap < 0) return column;
    const cause = isExcused
      ? `the forecast for ${quote(labels[order[gap]])} needs this control; fill it in, or delete the row`
      : 'a control needs a value in every row';
    throw cellError(table, order[gap], index, cause);
  };
  return {
    file: name,
    timeName: times.columns.length > 1 ? 'time' : (table.header[times.columns[0]] ?? 'row'),
    labels: order.map((row) => labels[row]),
    values: Float64Array.from(order, (row) => values[row]),
    unit: isCounted ? 'number' : times.unit,
    lines: order.map((row) => lineOf(table, row)),
    targets: measured,
    controls: controls.map(controlAt),
  };
}
