// Dates as people spell them, as days since 1970.

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const CLOCK =
  /[T ,]+(\d{1,2}):(\d{2})(?::(\d{2}(?:\.\d+)?))?\s*([ap]m)?\s*(?:Z|UTC|([+-]\d{2}):?(\d{2})?)?$/i;
export const COMPACT_DATE = /^(1[89]\d\d|2[01]\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/;
export const DAY_MILLISECONDS = 86_400_000;

/** How to read 03/04/2024. */
export type DateOrder = 'day first' | 'month first';

function calendarParts(text: string, order: DateOrder): (number | string | undefined)[] | undefined {
  const yearFirst =
    /^(\d{4})[-/](\d{1,2})(?:[-/](\d{1,2}))?$/.exec(text) ??
    /^(\d{4})\.(\d{1,2})\.(\d{1,2})$/.exec(text) ??
    COMPACT_DATE.exec(text);
  if (yearFirst) return yearFirst.slice(1);
  const quarter = /^(\d{4})[- ]?Q([1-4])$/i.exec(text);
  if (quarter) return [quarter[1], 3 * Number(quarter[2]) - 2];
  const yearLast = /^(?:(\d{1,2})([-/.]))?(\d{1,2})[-/.](\d{4})$/.exec(text);
  if (yearLast) {
    const [, first, separator, second, year] = yearLast;
    // Nobody writes the month first with dots.
    return first === undefined || separator === '.' || order === 'day first'
      ? [year, second, first]
      : [year, first, second];
  }
  const named = /^(?:(\d{1,2})[-. ]+)?([a-z]{3})[a-z]*\.?(?:[- ](\d{1,2}),?)?[- ](\d{4})$/i.exec(text);
  return named ? [named[4], MONTHS.indexOf(named[2].toLowerCase()) + 1, named[1] ?? named[3]] : undefined;
}

export function dayOf(cell: string, order: DateOrder): number | undefined {
  const clock = CLOCK.exec(cell);
  const parts = calendarParts(cell.slice(0, clock?.index), order);
  if (!parts) return undefined;
  const [year, month, day = 1] = parts;
  const midnight = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  if (midnight.getUTCMonth() + 1 !== Number(month)) return undefined;

  const [, hour = '0', minute = '0', second = '0', half, zoneHours = '0', zoneMinutes = '0'] = clock ?? [];
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const zone = 60 * Number(zoneHours) + (zoneHours.startsWith('-') ? -1 : 1) * Number(zoneMinutes);
  return (
    (midnight.getTime() + 60_000 * (60 * hours + Number(minute) - zone) + 1000 * Number(second)) /
    DAY_MILLISECONDS
  );
}
