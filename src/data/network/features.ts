// The columns of a node table as one sparse matrix, for networks to read.
import { counted, quote, quoteList } from '../errors';
import { momentsOf } from '../statistics';
import { isGap, isNumericColumn, measuredIn, type Column } from '../table/numbers';
import { markUse, textsIn, type Table } from '../table/table';
import { coordinateColumns } from './positions';

/** In compressed rows. */
export interface Features {
  names: string[];
  /** 1 for an indicator or a count, which is from 0 to 1; 0 for a measurement, which is standardised. */
  isCount: Uint8Array;
  rowStart: Uint32Array;
  column: Uint32Array;
  value: Float64Array;
}

export interface FeatureColumn {
  name: string;
  isCount: boolean;
  rows: number[];
  /** All 1 if they are left out. */
  values?: number[];
}

/** A column with more kinds of text than this is read word by word. */
const MOST_CATEGORIES = 1000;
/** Standardising would fill in the zeros of a column that has at least this share of them. */
const SPARSE_ZEROS = 0.5;
/** Such columns place the nodes in pictures, and are no features. */
const LAYOUT = /^layout[ _.]?([xy])$/i;

export function numberColumn(name: string, given: Float64Array): FeatureColumn {
  const filled: number[] = [];
  let [zeros, largest, isSigned, isBinary] = [0, 0, false, true];
  for (const [row, value] of given.entries()) {
    if (value === 0) zeros++;
    else if (!Number.isNaN(value)) {
      filled.push(row);
      largest = Math.max(largest, Math.abs(value));
      isSigned ||= value < 0;
      isBinary &&= value === 1;
    }
  }
  if (isBinary || (!isSigned && zeros >= SPARSE_ZEROS * (zeros + filled.length)))
    return { name, isCount: true, rows: filled, values: filled.map((row) => given[row] / largest) };
  const scaled = given.map((value) => value / largest);
  const { mean, sd } = momentsOf(scaled);
  const rows = sd > 0 ? [...given.keys()].filter((row) => !Number.isNaN(given[row])) : [];
  return { name, isCount: false, rows, values: rows.map((row) => (scaled[row] - mean) / sd) };
}

function rowsByTerm(terms: readonly (readonly string[])[]): [string, number[]][] {
  const found = new Map<string, number[]>();
  terms.forEach((own, row) => {
    for (const term of new Set(own)) if (!found.get(term)?.push(row)) found.set(term, [row]);
  });
  return [...found].toSorted(([a], [b]) => (a < b ? -1 : 1));
}

/** One indicator for each category, or else for each word that some rows, but not all, share. */
function textColumns(table: Table, column: number): FeatureColumn[] {
  const cells = textsIn(table, column).map((cell) =>
    isGap(table, cell)
      ? ''
      : cell
          .normalize('NFKC')
          .toLowerCase()
          .replace(/(?<=.)\.$/, ''),
  );
  const filled = cells.filter(Boolean).length;
  const categories = rowsByTerm(cells.map((cell) => (cell ? [cell] : [])));
  const terms =
    categories.length <= Math.min(MOST_CATEGORIES, filled / 2) && !cells.some((cell) => /[;|]/.test(cell))
      ? categories
      : rowsByTerm(cells.map((cell) => cell.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? [])).filter(
          ([, rows]) => rows.length > 1 && rows.length < filled,
        );
  return terms.map(([term, rows]) => ({ name: `${table.header[column]}: ${term}`, isCount: true, rows }));
}

export function featuresOf(size: number, columns: readonly FeatureColumn[]): Features {
  const rowStart = new Uint32Array(size + 1);
  for (const { rows } of columns) for (const row of rows) rowStart[row + 1]++;
  for (let row = 0; row < size; row++) rowStart[row + 1] += rowStart[row];
  const next = rowStart.slice();
  const [column, value] = [new Uint32Array(rowStart[size]), new Float64Array(rowStart[size])];
  columns.forEach(({ rows, values }, j) =>
    rows.forEach((row, i) => {
      column[next[row]] = j;
      value[next[row]++] = values?.[i] ?? 1;
    }),
  );
  const isCount = Uint8Array.from(columns, (one) => Number(one.isCount));
  return { names: columns.map(({ name }) => name), isCount, rowStart, column, value };
}

/** A gap counts as 0, which is the mean of a measurement. `size` may exceed the table's rows. */
export function readFeatures(table: Table, columns: readonly number[], size: number): Features {
  const { name, log } = table.sheet;
  const unused: string[] = [];
  // By name, so that the order of the file's columns does not change which starting weight each gets.
  const byName = new Intl.Collator('en', { numeric: true });
  const read = columns
    .toSorted((a, b) => byName.compare(table.header[a], table.header[b]))
    .flatMap((column) => {
      const title = table.header[column];
      const isNumeric = isNumericColumn(table, column);
      const own = isNumeric
        ? [numberColumn(title, measuredIn(table, column, 'other').values)]
        : textColumns(table, column);
      if (own.length === 0) unused.push(title);
      else markUse(table, 'feature', [column]);
      if (!isNumeric && own.length > 0)
        log.notes.push(`${quote(title)} gives ${counted(own.length, 'indicator')}.`);
      return own;
    });
  if (unused.length > 0)
    log.warnings.push(
      `${name}: not used, because no category or word in them sets nodes apart: ${quoteList(unused)}.`,
    );
  return featuresOf(size, read);
}

/** Some columns as features, and any among them that say where to draw the nodes. */
export function describeNodes(
  table: Table,
  columns: readonly number[],
  size: number,
): { features: Features; coordinates: Column[] } {
  const plainHeader = table.header.map((title) => title.replace(LAYOUT, '$1'));
  const axes = coordinateColumns(plainHeader);
  const coordinates = (axes && table.records.length === size ? [axes.x, axes.y] : [])
    .filter((column) => columns.includes(column) && isNumericColumn(table, column))
    .map((column) => ({ name: plainHeader[column], values: measuredIn(table, column, 'other').values }));
  const featured = columns.filter((column) => !LAYOUT.test(table.header[column]));
  return { features: readFeatures(table, featured, size), coordinates };
}
