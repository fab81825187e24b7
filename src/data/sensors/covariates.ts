// Known quantities that help to predict, at every step and site.
import { InputError, misfit, quote } from '../errors';
import type { Inputs } from '../inputs';
import { indexOf } from '../network/node-table';
import { openSeries } from '../series/open';
import { readSeries, type Series } from '../series/series';
import { readTimes } from '../series/time';
import { momentsOf } from '../statistics';
import { isNumericColumn, type Column } from '../table/numbers';
import { dataColumns } from '../table/table';

/** A column of the covariates, over the rows of the series, for one site or for all. */
interface Source extends Column {
  site?: number;
}

export type CovariateScaling = { name: string; mean: number; sd: number };

/** A long table of time, site and several quantities has become columns such as "A wind". */
async function fromFile({ files, logs }: Inputs, series: Series): Promise<Source[]> {
  const opened = logs.length;
  const table = await openSeries({ files: { series: files.covariates }, logs }).finally(() => {
    for (const log of logs.slice(opened)) log.role = 'covariates';
  });
  const { columns: times } = readTimes(table, []);
  const own = readSeries(
    table,
    dataColumns(table).filter((column) => !times.includes(column) && isNumericColumn(table, column)),
    [],
  );
  const rowAt = new Map(Array.from(own.values, (time, row) => [time, row]));
  if (!series.values.some((time) => rowAt.has(time)))
    throw new InputError(
      `${own.file}: it has none of the times of ${series.file}, which starts at ${quote(series.labels[0])}`,
    );
  const sites = indexOf(series.targets.map(({ name }) => name));
  const isLong = table.sheet.log.guesses.layout === 'long';
  return own.targets.flatMap(({ name, values: given }): Source[] => {
    const values = series.values.map((time) => given[rowAt.get(time) ?? -1] ?? NaN);
    const cuts = [name.length, ...Array.from(name.matchAll(/ /g), ({ index }) => index).toReversed()];
    const cut = cuts.find((end) => sites.find(name.slice(0, end)) !== undefined);
    if (cut === undefined) return isLong ? [] : [{ name, values }];
    return [{ name: name.slice(cut + 1) || 'covariate', values, site: sites.find(name.slice(0, cut)) }];
  });
}

/** Each is [steps, sites] and standardised. It keeps its last value through a gap, and has its mean before its first. */
export async function readCovariates(
  inputs: Inputs,
  series: Series,
  places: readonly number[],
  saved?: readonly CovariateScaling[],
): Promise<(Column & CovariateScaling)[]> {
  const sources: Source[] = [
    ...series.controls,
    ...(Object.hasOwn(inputs.files, 'covariates') ? await fromFile(inputs, series) : []),
  ];
  const sites = series.targets.length;
  const present = new Set(sources.map(({ name }) => name));
  return (saved?.map(({ name }) => name) ?? [...present]).map((name, k) => {
    if (!present.has(name)) throw misfit(series.file, `It needs the covariate ${quote(name)}.`);
    const cells = new Float64Array((places[places.length - 1] + 1) * sites).fill(NaN);
    for (const { values, site } of sources.filter((source) => source.name === name))
      places.forEach((step, row) =>
        cells.fill(values[row], step * sites + (site ?? 0), step * sites + (site ?? sites - 1) + 1),
      );
    const { mean, sd } = saved?.[k] ?? momentsOf(cells);
    cells.forEach(
      (value, cell) =>
        (cells[cell] = Number.isNaN(value) ? (cells[cell - sites] ?? 0) : (value - mean) / (sd || 1)),
    );
    return { name, values: cells, mean, sd };
  });
}
