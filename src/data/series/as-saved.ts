// A series that a saved model answers must have the columns and the time step that it was trained on.
import { misfit, quoteList } from '../errors';
import { findColumn, type Table } from '../table/table';
import type { Series } from './series';
import { placesOf, type Grid } from './step';

/** The usual gap between two rows, in its unit. */
export type Spacing = { unit: Series['unit']; step: number; isEven: boolean };

/** As a ratio. The usual gap of uneven times is only a rough measure. */
const MOST_UNLIKE = { even: 1.05, uneven: 3 };

/** By name alone: a column that is called 3 is not the third one. */
export function assertColumns(table: Table, names: readonly string[]): void {
  const present = new Set(table.header);
  const lacking = names.filter((name) => !present.has(name) && findColumn(table, [name]) === undefined);
  if (lacking.length > 0)
    throw misfit(
      table.sheet.name,
      `It needs the ${lacking.length > 1 ? 'columns' : 'column'} ${quoteList(lacking)}, and this has ${quoteList(table.header)}.`,
    );
}

function inWords({ unit, step }: Omit<Spacing, 'isEven'>): string {
  const parts = Object.entries({ day: 1, hour: 24, minute: 1440, second: 86_400 });
  const [name, factor] = unit === 'day' ? (parts.find(([, n]) => n * step > 0.999) ?? parts[3]) : [unit, 1];
  const count = Number((step * factor).toPrecision(4));
  return unit === 'number' ? String(count) : `${count} ${name}${count === 1 ? '' : 's'}`;
}

/** A series with one row in each recording has no step. */
const hasStep = ({ values, recordings }: Series): boolean => values.length > (recordings?.length ?? 1);

export function assertSpacing(series: Series, saved: Spacing): void {
  const own = { unit: series.unit, step: placesOf(series).step };
  const unlike = Math.max(own.step / saved.step, saved.step / own.step);
  if (hasStep(series) && (own.unit !== saved.unit || unlike > MOST_UNLIKE[saved.isEven ? 'even' : 'uneven']))
    throw misfit(
      series.file,
      `It was trained on a time step of ${inWords(saved)}, and this has one of ${inWords(own)}.`,
    );
}

/** For a saved model, another time step is refused, and uneven times are counted in its steps. */
export function gridFor(series: Series, saved?: Spacing): Grid {
  const grid = placesOf(series);
  if (!saved) return grid;
  assertSpacing(series, saved);
  const step = hasStep(series) ? grid.step : saved.step;
  if (saved.isEven && !grid.times) return { ...grid, step };
  const times = (grid.times ?? Float64Array.from(grid.places)).map((time) => time * (step / saved.step));
  return { places: [...series.values.keys()], times, step: saved.step };
}
