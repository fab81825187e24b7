// A series with a column for each site.
import { counted, InputError, quoteList } from '../errors';
import type { Inputs } from '../inputs';
import { assertAtMost } from '../limits';
import { warnOfFormulae } from '../network/network';
import { assertColumns, gridFor, type Spacing } from '../series/as-saved';
import { openSeries } from '../series/open';
import { readSeries, type Series } from '../series/series';
import { readTimes } from '../series/time';
import { momentsOf } from '../statistics';
import { assertNoHugeValue, isEmptyColumn, isNumericColumn, type Column } from '../table/numbers';
import { dataColumns, distinctNames, requireColumn } from '../table/table';
import { readCovariates, type CovariateScaling } from './covariates';
import { orAsSaved, readSites, type Sites } from './sites';

const FEWEST_KNOWN_VALUES = 4;
const MOST_SENSOR_CELLS = 16_000_000;

/** What is known of a network of sensors apart from its readings. */
export interface SensorLayout extends Sites {
  /** The series' file, for messages. */
  file: string;
  sites: readonly string[];
  /** The time of each step from 0, in units of the usual gap. Absent where the steps are even. */
  times?: Float64Array;
  /** Where the times are dates less than a day apart: the share of the day that has passed at each step. */
  dayShare?: Float64Array;
  /** Each is [steps, sites], standardised and without gaps. */
  covariates: (Column & CovariateScaling)[];
}

/** What a saved model reads new data by. */
export type SavedSensors = Record<'target' | 'controls', string[]> & {
  spacing: Spacing;
  network: Sites;
  covariates: CovariateScaling[];
};

export interface Sensors {
  series: Series;
  /** What a model that is trained on this keeps of it. */
  saved: SavedSensors;
  /** The step of each row. Times that the file skips are steps too. */
  places: number[];
  steps: number;
  /** [steps, sites], with NaN in the gaps. */
  values: Float64Array;
  layout: SensorLayout;
  warnings: string[];
}

type SensorInputs = Inputs & Record<'target' | 'controls', readonly string[]>;

async function readSiteSeries(inputs: SensorInputs, saved?: SavedSensors): Promise<Series> {
  const { target, controls } = saved ?? inputs;
  const table = await openSeries(inputs);
  if (saved) assertColumns(table, [...target, ...controls]);
  const { name, log } = table.sheet;
  const [named, given] = [target, controls].map((names) => names.map((one) => requireColumn(table, one)));
  const taken = new Set([...given, ...readTimes(table, [...named, ...given]).columns]);
  const others = dataColumns(table).filter((column) => !taken.has(column));
  const isSite = others.map((column) => isNumericColumn(table, column) || isEmptyColumn(table, column));
  const unused = others.filter((_, j) => !isSite[j]).map((column) => table.header[column]);
  if (named.length === 0 && unused.length > 0)
    log.warnings.push(`${name}: not used, because they hold no numbers: ${quoteList(unused)}.`);
  const own = new Set(named);
  const unknown = saved ? others.filter((column, j) => isSite[j] && !own.has(column)) : [];
  if (unknown.length > 0)
    log.warnings.push(
      `${name}: left out, because the saved model has no such site: ${quoteList(unknown.map((column) => table.header[column]))}.`,
    );
  const sites = named.length > 0 ? named : others.filter((_, j) => isSite[j]);
  if (sites.length === 0)
    throw new InputError(`${name}: no column of readings; it has ${quoteList(table.header)}`);
  warnOfFormulae(distinctNames(table, sites), log.warnings);
  return readSeries(table, sites, given, { allowsPastGaps: true });
}

function checkReadings({ file, targets }: Series, fewest: number): string[] {
  for (const column of targets) assertNoHugeValue(file, column);
  const counts = targets.map(({ values }) => momentsOf(values).count);
  const known = counts.reduce((a, b) => a + b);
  if (known < fewest)
    throw new InputError(
      `${file}: ${counted(known, 'known value')}, and at least ${fewest} ${fewest === 1 ? 'is' : 'are'} needed`,
    );
  const empty = targets.filter((_, site) => counts[site] === 0).map(({ name }) => name);
  return empty.length > 0
    ? [
        `${file}: no reading at ${counted(empty.length, 'site')}, so only the others speak for ${empty.length > 1 ? 'them' : 'it'}: ${quoteList(empty)}.`,
      ]
    : [];
}

export async function readSensors(inputs: SensorInputs, before?: SavedSensors): Promise<Sensors> {
  const series = await readSiteSeries(inputs, before);
  const warnings = checkReadings(series, before ? 1 : FEWEST_KNOWN_VALUES);
  const { file, targets } = series;
  const sites = targets.map(({ name }) => name);
  const { places, times, step } = gridFor(series, before?.spacing);
  const steps = places[places.length - 1] + 1;
  assertAtMost(file, steps * sites.length, MOST_SENSOR_CELLS, 'cells of time by site');
  const values = new Float64Array(steps * sites.length).fill(NaN);
  targets.forEach((column, site) =>
    places.forEach((place, row) => (values[place * sites.length + site] = column.values[row])),
  );
  const dayAt = (place: number): number => series.values[0] + step * (times?.[place] ?? place);
  const dayShare =
    series.unit === 'day' && step < 1
      ? new Float64Array(steps).map((_, place) => dayAt(place) - Math.floor(dayAt(place) + 1e-9))
      : undefined;
  const given = await readSites(inputs, file, sites);
  const network = before ? orAsSaved(given, before.network) : given;
  const covariates = await readCovariates(inputs, series, places, before?.covariates);
  const saved = {
    target: sites,
    controls: series.controls.map(({ name }) => name),
    spacing: { unit: series.unit, step, isEven: !times },
    network,
    covariates: covariates.map(({ name, mean, sd }) => ({ name, mean, sd })),
  };
  const layout = { file, sites, times, dayShare, ...network, covariates };
  return { series, saved, places, steps, values, layout, warnings };
}

/** One site's share of an array of [steps, sites]. */
export function atSite(cells: Float64Array, sites: number, site: number): Float64Array {
  return new Float64Array(cells.length / sites).map((_, step) => cells[step * sites + site]);
}
