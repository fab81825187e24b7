// The time column of a series.
import { quote } from './errors';
import { cellError, findColumn, isNumericColumn, numbersIn, type Table } from './table';

export const TIME_NAMES = [
  'time',
  'date',
  'datetime',
  'timestamp',
  't',
  'year',
  'month',
  'day',
  'step',
  'period',
];
const DATE =
  /^(\d{4})[-/](\d{1,2})(?:[-/](\d{1,2})(?:[T ](\d{1,2}):(\d{2})(?::(\d{2}(?:\.\d+)?))?\s*(Z|[+-]\d{2}:?\d{2})?)?)?$/;
const COMPACT_DATE = /^(1[89]\d\d|2[01]\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/;
const DAY_MILLISECONDS = 86_400_000;

export interface Times {
  /** As written in the file, or the row numbers from 0. */
  labels: string[];
  values: Float64Array;
  /** Dates count days since 1970, or months since the year 0 if no two share a month. */
  unit: 'number' | 'day' | 'month';
  column?: number;
}

function dayOf(cell: string): number | undefined {
  const match =
    DATE.exec(cell) ??
    COMPACT_DATE.exec(cell) ??
    DATE.exec(cell.replace(/[- ]?Q([1-4])$/i, (_, quarter: string) => `-${3 * Number(quarter) - 2}`));
  if (!match) return undefined;
  const [year, month, day = 1, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((part) => (part === undefined ? undefined : Number(part)));
  const midnight = new Date(Date.UTC(year ?? 0, (month ?? 0) - 1, day));
  if (midnight.getUTCMonth() + 1 !== month) return undefined;
  const zone = Number(match[7]?.replace(':', '')) || 0;
  const minutes = 60 * (hour - Math.trunc(zone / 100)) + minute - (zone % 100);
  return (midnight.getTime() + 60_000 * minutes + 1000 * second) / DAY_MILLISECONDS;
}

function datesIn(table: Table, column: number): Pick<Times, 'values' | 'unit'> {
  const days = Float64Array.from(table.rows, (cells, row) => {
    const day = dayOf(cells[column]);
    if (day === undefined)
      throw cellError(
        table,
        row,
        column,
        `${quote(cells[column])} is not a date like the first, ${quote(table.rows[0][column])}`,
      );
    return day;
  });
  const sorted = days.toSorted();
  if (sorted.some((day, i) => i > 0 && day > sorted[i - 1] && day - sorted[i - 1] < 28))
    return { values: days, unit: 'day' };
  const months = days.map((day) => {
    const date = new Date(day * DAY_MILLISECONDS);
    return 12 * date.getUTCFullYear() + date.getUTCMonth();
  });
  return new Set(months).size === new Set(days).size
    ? { values: months, unit: 'month' }
    : { values: days, unit: 'day' };
}

/** `taken` are columns that hold something else. Times that are neither numbers nor dates are labels in row order. */
export function readTimes(table: Table, taken: readonly number[]): Times {
  const named = TIME_NAMES.map((name) => findColumn(table, [name])).find(
    (found) => found !== undefined && !taken.includes(found),
  );
  const isLabelled = !taken.includes(0) && table.rows[0][0] !== '' && !isNumericColumn(table, 0);
  const column = named ?? (isLabelled ? 0 : undefined);
  const rowNumbers = Float64Array.from(table.rows, (_, row) => row);
  if (column === undefined)
    return { labels: Array.from(rowNumbers, String), values: rowNumbers, unit: 'number' };

  const labels = table.rows.map((cells) => cells[column]);
  const isDated = isNumericColumn(table, column)
    ? labels.every((label) => COMPACT_DATE.test(label))
    : dayOf(labels[0]) !== undefined;
  if (isDated) return { labels, column, ...datesIn(table, column) };
  if (!isNumericColumn(table, column)) return { labels, column, values: rowNumbers, unit: 'number' };
  const values = numbersIn(table, column);
  const missing = values.findIndex(Number.isNaN);
  if (missing >= 0) throw cellError(table, missing, column, 'the time is missing');
  return { labels, column, values, unit: 'number' };
}

/** The smallest gap between sorted times, or 1 if there is none. */
export function stepOf(sorted: Float64Array): number {
  const smallest = sorted.reduce(
    (least, time, i) => (i > 0 && time > sorted[i - 1] ? Math.min(least, time - sorted[i - 1]) : least),
    Infinity,
  );
  return smallest === Infinity ? 1 : smallest;
}
