import { measuredIn, type Column } from '../table/numbers';
import { cellError, lineOf, markUse, type Table } from '../table/table';
import { readTimes, type Times } from './time';

/** Rows in time order. */
export interface Series extends Omit<Times, 'columns'> {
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

export function readSeries(given: Table, targets: readonly number[], controls: readonly number[]): Series {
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

  const columnAt = (index: number): Column => {
    const isControl = controls.includes(index);
    const column = measuredIn(table, index, isControl ? 'other' : 'target');
    const gap = isControl ? column.values.findIndex(Number.isNaN) : -1;
    if (gap >= 0) throw cellError(table, gap, index, 'a control needs a value in every row');
    return { ...column, values: Float64Array.from(order, (row) => column.values[row]) };
  };
  return {
    file: name,
    timeName: times.columns.length > 1 ? 'time' : (table.header[times.columns[0]] ?? 'row'),
    labels: order.map((row) => labels[row]),
    values: Float64Array.from(order, (row) => values[row]),
    unit: isCounted ? 'number' : times.unit,
    lines: order.map((row) => lineOf(table, row)),
    targets: targets.map(columnAt),
    controls: controls.map(columnAt),
  };
}
