// One table of samples by features.
import { counted, InputError, quote, quoteList } from '../errors';
import type { Graph } from '../graph';
import { warnOfFormulae } from '../network/network';
import { momentsOf } from '../statistics';
import { plainName } from '../table/header';
import { isEmptyColumn, isNumericColumn, measuredIn } from '../table/numbers';
import type { Sheet } from '../table/sheet';
import {
  cellError,
  correctedColumn,
  countsRows,
  dataColumns,
  distinctNames,
  markUse,
  placeOf,
  readTable,
  textsIn,
  type Table,
} from '../table/table';

export const FEWEST_SAMPLES = 4;

export interface View {
  /** Of its file. */
  name: string;
  features: string[];
  sampleCount: number;
  sampleNames?: string[];
  /** [features, samples]. Each row has mean 0 and standard deviation 1, unless it is constant. A gap is NaN. */
  values: Float64Array;
  /** Over the features. */
  graph?: Graph;
}

/** Such as `sample`, `Patient ID` or `#SampleID`. */
export function namesSamples(title: string): boolean {
  return /^(sample|subject|patient|specimen|donor|individual|participant)s?(id|name|no|number)?$/.test(
    plainName(title),
  );
}

function sampleColumn(table: Table): number | undefined {
  const { id } = table.sheet.reading;
  if (id !== undefined) return correctedColumn(table, id);
  const named = table.header.findIndex(namesSamples);
  if (named >= 0) return named;
  // Row numbers that a program wrote say nothing about which sample is which.
  const first = table.index !== undefined && countsRows(table, 0) ? 1 : 0;
  const isNamed =
    first === table.index ||
    /^(id|name|time|date)$/i.test(table.header[first]) ||
    (!isNumericColumn(table, first) && !isEmptyColumn(table, first)) ||
    countsRows(table, first);
  return isNamed ? first : undefined;
}

function sampleNamesIn(table: Table, column: number): string[] {
  const names = textsIn(table, column);
  const rowOf = new Map<string, number>();
  names.forEach((name, row) => {
    if (name === '') throw cellError(table, row, column, 'the sample has no name');
    const earlier = rowOf.get(name);
    if (earlier !== undefined)
      throw cellError(
        table,
        row,
        column,
        `the sample ${quote(name)} is on ${placeOf(table, earlier)} too; if this column does not name the samples, set the id column to none`,
      );
    rowOf.set(name, row);
  });
  return names;
}

export function standardised(given: Float64Array): Float64Array {
  const largest = given.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);
  const scaled = given.map((value) => value / (largest || 1));
  const { mean, sd } = momentsOf(scaled);
  return scaled.map((value) => (value - mean) / (sd || 1));
}

export function readView(sheet: Sheet): View {
  const { name, log } = sheet;
  const table = readTable(sheet);
  const sampleCount = table.records.length;
  if (sampleCount < FEWEST_SAMPLES)
    throw new InputError(
      `${name}: it has ${counted(sampleCount, 'sample')}, and at least ${FEWEST_SAMPLES} are needed; each row is a sample, and each column a feature`,
    );
  const idColumn = sampleColumn(table);
  markUse(table, 'id', [idColumn]);
  log.guesses.id = idColumn === undefined ? 'none' : table.header[idColumn];
  const sampleNames = idColumn === undefined ? undefined : sampleNamesIn(table, idColumn);

  const others = dataColumns(table).filter((column) => column !== idColumn);
  const isUsed = others.map((column) => isNumericColumn(table, column));
  const columns = others.filter((_, j) => isUsed[j]);
  const unused = others.filter((_, j) => !isUsed[j]).map((column) => table.header[column]);
  if (columns.length === 0)
    throw new InputError(`${name}: no column holds numbers; it has ${quoteList(table.header)}`);
  if (unused.length > 0)
    log.warnings.push(`${name}: not used, because they hold no numbers: ${quoteList(unused)}.`);
  markUse(table, 'feature', columns);
  const features = distinctNames(table, columns);
  warnOfFormulae(features, log.warnings);

  const rows = columns.map((column) => standardised(measuredIn(table, column, 'other').values));
  const constant = features.filter((_, j) => !rows[j].some(Boolean));
  if (constant.length > 0)
    log.warnings.push(`${name}: constant, so their values show no relation: ${quoteList(constant)}.`);
  const values = new Float64Array(rows.length * sampleCount);
  rows.forEach((row, j) => values.set(row, j * sampleCount));
  const gaps = values.filter(Number.isNaN).length;
  if (gaps > 0) log.notes.push(`It has ${counted(gaps, 'gap')}.`);
  return { name, features, sampleCount, sampleNames, values };
}

/** The same view with these samples, in this order. */
export function withSamples(view: View, samples: ArrayLike<number>): View {
  const { features, sampleCount, sampleNames } = view;
  const values = new Float64Array(features.length * samples.length);
  features.forEach((_, j) =>
    values.set(
      standardised(Float64Array.from(samples, (sample) => view.values[j * sampleCount + sample])),
      j * samples.length,
    ),
  );
  return {
    ...view,
    values,
    sampleCount: samples.length,
    sampleNames: sampleNames && Array.from(samples, (sample) => sampleNames[sample]),
  };
}
