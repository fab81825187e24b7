// The time of each row of a series.
import { quote } from '../errors';
import { Question } from '../reading';
import { isNumericColumn, numbersIn } from '../table/numbers';
import {
  cellError,
  cellPlace,
  correctedColumn,
  countsRows,
  dataColumns,
  findColumn,
  sampleIn,
  textsIn,
  type Table,
} from '../table/table';
import { isMissing } from '../text/numbers';
import { COMPACT_DATE, COMPACT_MONTH, DATE_ORDERS, DAY_MILLISECONDS, dayOf, isDate } from './dates';
import { stepOf } from './step';

export const TIME_NAMES = [
  'time',
  'date',
  'datetime',
  'timestamp',
  't',
  'ds',
  'year',
  'month',
  'week',
  'day',
  'step',
  'period',
  'datum',
];
const TIME_WITH_UNIT = /^(time|t|elapsed)\s*([_([/]|in\s)|^(seconds?|secs?|minutes?|hours?|time\s?step)$/i;
export const isTimeName = (name: string): boolean =>
  TIME_NAMES.includes(name.toLowerCase()) || TIME_WITH_UNIT.test(name);
const FEWEST_TICKS = 10;
const CALENDAR_PARTS = ['year', 'month', 'day', 'hour', 'minute', 'second'];

export interface Times {
  /** As written in the file, or the row numbers from 0. */
  labels: string[];
  values: Float64Array;
  /** Dates count days since 1970, or months since the year 0 if no two share a month. */
  unit: 'number' | 'day' | 'month';
  /** None where the rows' order is the time, and several for a date in parts. */
  columns: number[];
}

type Clock = Pick<Times, 'values' | 'unit'>;

function inNaturalUnit(days: Float64Array): Clock {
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
function spanInSteps({ values }: Clock): number {
  const sorted = values.toSorted();
  return (sorted[sorted.length - 1] - sorted[0]) / stepOf(sorted);
}

function datesIn(table: Table, column: number, labels: readonly string[]): Clock {
  const { reading, log } = table.sheet;
  const orders = reading.dates ? [reading.dates] : DATE_ORDERS;
  const readings = orders.map((order) =>
    Float64Array.from(labels, (label) => dayOf(label, order, reading.dates) ?? NaN),
  );
  const whole = readings.filter((days) => !days.includes(NaN));
  if (whole.length === 0) {
    const row = Math.max(...readings.map((days) => days.findIndex(Number.isNaN)));
    const like = row > 0 ? ` like the first, ${quote(labels[0])}` : '';
    throw cellError(
      table,
      row,
      column,
      isMissing(labels[row]) ? 'the time is missing' : `${quote(labels[row])} is not a date${like}`,
    );
  }
  const differing = whole[0].findIndex((day, row) => day !== whole[whole.length - 1][row]);
  if (differing < 0) {
    if (whole.length < orders.length) log.guesses.dates = orders[readings.indexOf(whole[0])];
    return inNaturalUnit(whole[0]);
  }
  const clocks = whole.map(inNaturalUnit);
  const better = clocks.findIndex((clock, i) => 2 * spanInSteps(clock) < spanInSteps(clocks[1 - i]));
  if (better < 0)
    throw new Question(
      `${cellPlace(table, differing, column)}: ${quote(labels[differing])} may have the day or the month first`,
      log.role,
      [
        { label: 'The day comes first', reading: { dates: 'day-first' } },
        { label: 'The month comes first', reading: { dates: 'month-first' } },
      ],
    );
  log.guesses.dates = orders[better];
  log.warnings.push(
    `${cellPlace(table, differing, column)}: ${quote(labels[differing])} is read ${orders[better]}, which leaves no holes in the series; if that is wrong, set the order of the dates.`,
  );
  return clocks[better];
}

const isText = (table: Table, column: number): boolean =>
  !isNumericColumn(table, column) && sampleIn(table, column).some((cell) => !isMissing(cell));

/** A date and a clock, or a year with its quarter or its month and so on, joined into one label. */
function timeInParts(
  table: Table,
  find: (names: string[]) => number | undefined,
): Pick<Times, 'labels' | 'columns'> | undefined {
  const [date, clock, year, quarter] = ['date', 'time', 'year', 'quarter'].map((name) => find([name]));
  const join = (
    columns: number[],
    spell: (cells: string[]) => string,
  ): Pick<Times, 'labels' | 'columns'> | undefined => {
    const texts = columns.map((column) => textsIn(table, column));
    const labels = texts[0].map((_, row) => spell(texts.map((cells) => cells[row].replace(/\.0$/, ''))));
    return isDate(labels[0]) ? { labels, columns } : undefined;
  };
  if (date !== undefined && clock !== undefined) return join([date, clock], (cells) => cells.join(' '));
  if (year === undefined || find(['time', 'date', 'datetime', 'timestamp']) !== undefined) return undefined;
  const parts = CALENDAR_PARTS.map((name) => find([name]));
  const leading = parts.slice(
    0,
    parts.includes(undefined) ? parts.indexOf(undefined) : undefined,
  ) as number[];
  if (leading.length === 1)
    return quarter === undefined
      ? undefined
      : join([year, quarter], ([y, q]) => `${y}Q${q.replace(/^q/i, '')}`);
  return join(leading, (cells) => {
    const padded = cells.map((cell) => cell.padStart(2, '0'));
    return (
      padded.slice(0, 3).join('-') +
      (padded.length > 3 ? ` ${[padded[3], padded[4] ?? '00', ...padded.slice(5)].join(':')}` : '')
    );
  });
}

/** A column that rises by the same step in every row is a time, in whatever language it is named. */
export function isClock(table: Table, column: number): boolean {
  if (table.records.length < FEWEST_TICKS || !isNumericColumn(table, column)) return false;
  const values = numbersIn(table, column);
  const step = values[1] - values[0];
  return step > 0 && values.every((time, i) => i === 0 || Math.abs((time - values[i - 1]) / step - 1) < 0.01);
}

/** Where other columns follow, a first one is the time if it is a clock, or has no name and never falls. */
function unnamedTime(table: Table, free: readonly number[]): number | undefined {
  const dated = free.find((column) =>
    isText(table, column)
      ? isDate(sampleIn(table, column, 1)[0])
      : sampleIn(table, column).every((cell) => COMPACT_DATE.test(cell)),
  );
  const [first] = dataColumns(table);
  if (dated !== undefined) return dated;
  if (table.index !== undefined && !countsRows(table, table.index)) return table.index;
  if (!free.includes(first)) return undefined;
  if (isText(table, first)) return first;
  if (dataColumns(table).length > 1 && isClock(table, first)) return first;
  if (table.header[first] !== 'column 1' || table.header.length < 2) return undefined;
  const values = numbersIn(table, first);
  const step = values[1] - values[0];
  const isRegular = (time: number, i: number): boolean =>
    i === 0 || Math.abs((time - values[i - 1]) / step - Math.round((time - values[i - 1]) / step)) < 0.01;
  return values.every((time, i) => i === 0 || time > values[i - 1]) && values.every(isRegular)
    ? first
    : undefined;
}

/** `taken` are columns that hold something else. Times that are neither numbers nor dates are labels in row order. */
export function readTimes(table: Table, taken: readonly number[]): Times {
  const { time: asked } = table.sheet.reading;
  const others = new Set(taken);
  const free = [...table.header.keys()].filter((column) => !others.has(column));
  const find = (names: string[]): number | undefined =>
    names
      .map((name) => findColumn(table, [name]))
      .find((found) => found !== undefined && free.includes(found));
  const parts = asked === undefined ? timeInParts(table, find) : undefined;
  if (parts) return { ...parts, ...datesIn(table, parts.columns[0], parts.labels) };

  const guess = (): number | undefined =>
    find(TIME_NAMES.slice(0, 6)) ??
    free.find((j) => TIME_WITH_UNIT.test(table.header[j])) ??
    find(TIME_NAMES) ??
    unnamedTime(table, free);
  const column = asked === undefined ? guess() : correctedColumn(table, asked);
  const rowNumbers = Float64Array.from(table.records, (_, row) => row);
  if (column === undefined)
    return { labels: Array.from(rowNumbers, String), values: rowNumbers, unit: 'number', columns: [] };

  const labels = textsIn(table, column);
  const found = { labels, columns: [column] };
  const isCompact = (pattern: RegExp): boolean => labels.every((label) => pattern.test(label));
  const isDated = isText(table, column)
    ? labels.slice(0, 9).filter(isDate).length >= Math.min(labels.length, 9) / 2
    : isCompact(COMPACT_DATE) || (isCompact(COMPACT_MONTH) && labels.length > 12);
  if (isDated) return { ...found, ...datesIn(table, column, labels) };
  if (isText(table, column)) return { ...found, values: rowNumbers, unit: 'number' };
  const values = numbersIn(table, column);
  const missing = values.findIndex(Number.isNaN);
  if (missing >= 0) throw cellError(table, missing, column, 'the time is missing');
  return { ...found, values, unit: 'number' };
}
