// The time column of a series.
import { COMPACT_DATE, DAY_MILLISECONDS, dayOf, type DateOrder } from './dates';
import { quote } from './errors';
import { cellError, findColumn, isNumericColumn, numbersIn, type Table } from './table';
import { isMissing } from './text/numbers';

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
const ORDERS: DateOrder[] = ['day first', 'month first'];

export interface Times {
  /** As written in the file, or the row numbers from 0. */
  labels: string[];
  values: Float64Array;
  /** Dates count days since 1970, or months since the year 0 if no two share a month. */
  unit: 'number' | 'day' | 'month';
  column?: number;
}

/** The smallest gap between sorted times, or 1 if there is none. */
export function stepOf(sorted: Float64Array): number {
  const smallest = sorted.reduce(
    (least, time, i) => (i > 0 && time > sorted[i - 1] ? Math.min(least, time - sorted[i - 1]) : least),
    Infinity,
  );
  return smallest === Infinity ? 1 : smallest;
}

function inNaturalUnit(days: Float64Array): Pick<Times, 'values' | 'unit'> {
  if (stepOf(days.toSorted()) < 28) return { values: days, unit: 'day' };
  const months = days.map((day) => {
    const date = new Date(day * DAY_MILLISECONDS);
    return 12 * date.getUTCFullYear() + date.getUTCMonth();
  });
  return new Set(months).size === new Set(days).size
    ? { values: months, unit: 'month' }
    : { values: days, unit: 'day' };
}

/** How many steps of its smallest gap a series spans. The wrong order of day and month tears holes in it. */
function spanInSteps({ values }: Pick<Times, 'values'>): number {
  const sorted = values.toSorted();
  return (sorted[sorted.length - 1] - sorted[0]) / stepOf(sorted);
}

function datesIn(table: Table, column: number): Pick<Times, 'values' | 'unit'> {
  const readings = ORDERS.map((order) =>
    Float64Array.from(table.rows, (cells) => dayOf(cells[column], order) ?? NaN),
  );
  const whole = readings.filter((days) => !days.includes(NaN));
  if (whole.length === 0) {
    const row = Math.max(...readings.map((days) => days.findIndex(Number.isNaN)));
    throw cellError(
      table,
      row,
      column,
      `${quote(table.rows[row][column])} is not a date like the first, ${quote(table.rows[0][column])}`,
    );
  }
  const differing = whole[0].findIndex((day, row) => day !== whole[whole.length - 1][row]);
  if (differing < 0) return inNaturalUnit(whole[0]);
  const [better, worse] = whole.map(inNaturalUnit).toSorted((a, b) => spanInSteps(a) - spanInSteps(b));
  if (2 * spanInSteps(better) < spanInSteps(worse)) return better;
  throw cellError(
    table,
    differing,
    column,
    `${quote(table.rows[differing][column])} may have the day or the month first; write the dates like 2024-03-31`,
  );
}

/** `taken` are columns that hold something else. Times that are neither numbers nor dates are labels in row order. */
export function readTimes(table: Table, taken: readonly number[]): Times {
  const named = TIME_NAMES.map((name) => findColumn(table, [name])).find(
    (found) => found !== undefined && !taken.includes(found),
  );
  const isText = (column: number): boolean =>
    !isNumericColumn(table, column) && table.rows.some((cells) => !isMissing(cells[column]));
  const column = named ?? (!taken.includes(0) && isText(0) ? 0 : undefined);
  const rowNumbers = Float64Array.from(table.rows, (_, row) => row);
  if (column === undefined)
    return { labels: Array.from(rowNumbers, String), values: rowNumbers, unit: 'number' };

  const labels = table.rows.map((cells) => cells[column]);
  const isDated = isText(column)
    ? ORDERS.some((order) => dayOf(labels[0], order) !== undefined)
    : labels.every((label) => COMPACT_DATE.test(label));
  if (isDated) return { labels, column, ...datesIn(table, column) };
  if (isText(column)) return { labels, column, values: rowNumbers, unit: 'number' };
  const values = numbersIn(table, column);
  const missing = values.findIndex(Number.isNaN);
  if (missing >= 0) throw cellError(table, missing, column, 'the time is missing');
  // A year or a month that repeats is only part of a date, and sorting by it would shuffle the series.
  const isPartial = /^(year|month|day)$/i.test(table.header[column]) && new Set(values).size < values.length;
  return { labels, column, values: isPartial ? rowNumbers : values, unit: 'number' };
}
