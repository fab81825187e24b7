// Dates as people spell them, as days since 1970.
import type { Reading } from '../reading';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const CLOCK =
  /(?:^|[T ,_]+)(\d{1,2}):(\d{2})(?::(\d{2}(?:[.,]\d+)?))?\s*([ap]m)?\s*(?:Z|UTC|GMT)?\s*(?:([+-]\d{2}):?(\d{2})?)?$/i;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*\s+/i;
const LONGEST_DATE = 64;
export const COMPACT_DATE = /^(1[89]\d\d|2[01]\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/;
export const COMPACT_MONTH = /^(1[89]\d\d|2[01]\d\d)(0[1-9]|1[0-2])$/;
export const DAY_MILLISECONDS = 86_400_000;

export type DateOrder = NonNullable<Reading['dates']>;
export const DATE_ORDERS: DateOrder[] = ['day-first', 'month-first'];

type Parts = (number | string | undefined)[];

/** Two digits mean 1969 to 2068, as in POSIX. */
function fullYear(year: string): number {
  return year.length > 2 ? Number(year) : Number(year) + (Number(year) < 69 ? 2000 : 1900);
}

/** ISO week 1 is the one with 4 January in it. */
function mondayOf(year: number, week: number): Parts {
  const weekday = (new Date(Date.UTC(year, 0, 4)).getUTCDay() + 6) % 7;
  const monday = new Date(Date.UTC(year, 0, 4 - weekday + 7 * (week - 1)));
  return [monday.getUTCFullYear(), monday.getUTCMonth() + 1, monday.getUTCDate()];
}

function monthOf(name: string): number {
  return MONTHS.indexOf(name.toLowerCase()) + 1;
}

function calendarParts(text: string, order: DateOrder | undefined, isDayFirst: boolean): Parts | undefined {
  const yearFirst =
    /^(\d{4})(?:[-/M]|年)(\d{1,2})(?:月|[-/月](\d{1,2})日?)?$/.exec(text) ??
    /^(\d{4})\. ?(\d{1,2})\. ?(\d{1,2})\.?$/.exec(text) ??
    COMPACT_DATE.exec(text) ??
    COMPACT_MONTH.exec(text);
  if (yearFirst) return yearFirst.slice(1);
  const quarter = /^(?:(\d{4})[- ]?)?Q([1-4])(?:[- /](\d{4}))?$/i.exec(text);
  if (quarter) return [quarter[1] ?? quarter[3], 3 * Number(quarter[2]) - 2];
  const week = /^(\d{4})-?W([0-5]\d)$/.exec(text);
  if (week) return mondayOf(Number(week[1]), Number(week[2]));
  const monthOnly = /^(\d{1,2})[-/.](\d{4})$/.exec(text);
  if (monthOnly) return [monthOnly[2], monthOnly[1]];
  const yearLast = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/.exec(text);
  if (yearLast) {
    const [, first, separator, second, year] = yearLast;
    // Nobody writes the month first with dots.
    return isDayFirst || (separator === '.' && order === undefined)
      ? [fullYear(year), second, first]
      : [fullYear(year), first, second];
  }
  const yearThenName = /^(\d{4})[- ]([a-z]{3})[a-z]*(?:[- ](\d{1,2}))?$/i.exec(text);
  if (yearThenName) return [yearThenName[1], monthOf(yearThenName[2]), yearThenName[3]];
  const named =
    /^(?:(\d{1,2})(?:st|nd|rd|th)?[-./ ]*)?([a-z]{3})[a-z]*\.?(?:[- ](\d{1,2})(?:st|nd|rd|th)?,?(?=[- ]))?,?[-/ ]?(\d{4}|\d\d)$/i.exec(
      text,
    );
  return named ? [fullYear(named[4]), monthOf(named[2]), named[1] ?? named[3]] : undefined;
}

/** `tried` is the order to read 03/04/2024 in, and `asked` the one that the user set, which holds for dots too. */
export function dayOf(cell: string, tried: DateOrder, asked?: DateOrder): number | undefined {
  if (cell.length > LONGEST_DATE) return undefined;
  const clock = CLOCK.exec(cell);
  const calendar = cell.slice(0, clock?.index).replace(WEEKDAY, '');
  const parts = clock && calendar === '' ? [1970, 1] : calendarParts(calendar, asked, tried === 'day-first');
  if (!parts) return undefined;
  const [year, month, day = 1] = parts;
  const midnight = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  if (midnight.getUTCMonth() + 1 !== Number(month)) return undefined;

  const [, hour = '0', minute = '0', second = '0', half, zoneHours = '0', zoneMinutes = '0'] = clock ?? [];
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const zone = 60 * Number(zoneHours) + (zoneHours.startsWith('-') ? -1 : 1) * Number(zoneMinutes);
  const seconds = 60 * (60 * hours + Number(minute) - zone) + Number(second.replace(',', '.'));
  return (midnight.getTime() + 1000 * seconds) / DAY_MILLISECONDS;
}

export function isDate(cell: string): boolean {
  return /\d/.test(cell) && DATE_ORDERS.some((order) => dayOf(cell, order) !== undefined);
}
