import { InputError, quote, quoteList } from '../../data/errors';
import { openSeries } from '../../data/series/open';
import { readSeries } from '../../data/series/series';
import { readTimes } from '../../data/series/time';
import { isEmptyColumn, isNumericColumn } from '../../data/table/numbers';
import { dataColumns, requireColumn } from '../../data/table/table';
import { checkTarget } from '../check-target';
import type { TaskInputs } from '../task';
import { placesOf } from './places';
import { FEWEST_KNOWN_VALUES, type DynamicsData } from './types';

const CYCLES = { number: [], month: [12], day: [1, 7, 365.25] };

export async function readDynamicsData(inputs: TaskInputs): Promise<DynamicsData> {
  const table = await openSeries(inputs);
  const { name } = table.sheet;
  const [named, controls] = [inputs.target, inputs.controls].map((names) =>
    names.map((one) => requireColumn(table, one)),
  );
  const both = named.find((column) => controls.includes(column));
  if (both !== undefined)
    throw new InputError(
      `${name}: column ${quote(table.header[both])} cannot be both a target and a control`,
    );
  const time = readTimes(table, [...named, ...controls]).columns;
  const others = dataColumns(table).filter((column) => !time.includes(column) && !controls.includes(column));
  const numeric = others.filter((column) => isNumericColumn(table, column));
  const guessed = numeric.length > 0 ? numeric : others.filter((column) => isEmptyColumn(table, column));
  const series = readSeries(table, named.length > 0 ? named : guessed, controls);
  if (series.targets.length === 0)
    throw new InputError(`${name}: no column of numbers to predict; it has ${quoteList(table.header)}`);

  const warnings = series.targets.flatMap((column) => checkTarget(name, column, FEWEST_KNOWN_VALUES));
  const unused = named.length > 0 ? [] : others.filter((column) => !guessed.includes(column));
  if (unused.length > 0)
    warnings.push(
      `${name}: not used, because they hold no numbers: ${quoteList(unused.map((column) => table.header[column]))}.`,
    );
  const { places, times, step } = placesOf(series);
  const calendar = CYCLES[series.unit]
    .map((length) => Number((length / step).toFixed(3)))
    .filter((period) => period >= 2);
  return { series, places, times, calendar, warnings };
}
