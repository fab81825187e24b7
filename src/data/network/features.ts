// The columns of a node table as one sparse matrix, for networks to read.
import { counted, InputError, quote, quoteList } from '../errors';
import { momentsOf } from '../statistics';
import { plainName } from '../table/header';
import { isGap, isNumericColumn, measuredIn, type Column } from '../table/numbers';
import { cellError, markUse, textsIn, type Table } from '../table/table';
import { coordinateColumns } from './positions';

/** In compressed rows. */
export interface Features {
  names: string[];
  /** 1 for an indicator or a count, which is from 0 to 1; 0 for a measurement, which is standardised. */
  isCount: Uint8Array;
  rowStart: Uint32Array;
  column: Uint32Array;
  value: Float64Array;
  /** How each column of the table gave them. */
  codings?: Coding[];
}

/** A number is divided by `largest`. A measurement is then standardised. */
type NumberCoding = { largest: number } & (
  { kind: 'count' } | { kind: 'measurement'; mean: number; sd: number }
);
type TextCoding = { kind: 'categories' | 'words'; terms: string[] };

/** Saved models hold these, to read new tables as they read their own. */
export type Coding = { title: string } & (NumberCoding | TextCoding);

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

function numberCoding(given: Float64Array): NumberCoding {
  let [zeros, filled, largest, isSigned, isBinary] = [0, 0, 0, false, true];
  for (const value of given) {
    if (value === 0) zeros++;
    else if (!Number.isNaN(value)) {
      filled++;
      largest = Math.max(largest, Math.abs(value));
      isSigned ||= value < 0;
      isBinary &&= value === 1;
    }
  }
  if (isBinary || (!isSigned && zeros >= SPARSE_ZEROS * (zeros + filled))) return { kind: 'count', largest };
  const { mean, sd } = momentsOf(given.map((value) => value / largest));
  return { kind: 'measurement', largest, mean, sd };
}

export function numberColumn(name: string, given: Float64Array, coding = numberCoding(given)): FeatureColumn {
  const isCount = coding.kind === 'count';
  const { mean, sd } = isCount ? { mean: 0, sd: Number(coding.largest > 0) } : coding;
  const rows: number[] = [];
  if (sd > 0)
    given.forEach((value, row) => {
      if (!Number.isNaN(value) && !(isCount && value === 0)) rows.push(row);
    });
  return { name, isCount, rows, values: rows.map((row) => (given[row] / coding.largest - mean) / sd) };
}

function rowsByTerm(terms: readonly (readonly string[])[]): [string, number[]][] {
  const found = new Map<string, number[]>();
  terms.forEach((own, row) => {
    for (const term of new Set(own)) if (!found.get(term)?.push(row)) found.set(term, [row]);
  });
  return [...found].toSorted(([a], [b]) => (a < b ? -1 : 1));
}

const termsIn = (cells: readonly string[], kind: TextCoding['kind']): [string, number[]][] =>
  rowsByTerm(
    cells.map((cell) =>
      kind === 'words' ? (cell.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? []) : cell ? [cell] : [],
    ),
  );

/** One indicator for each category, or else for each word that some rows, but not all, share. */
function chosenTerms(cells: readonly string[]): { kind: TextCoding['kind']; found: [string, number[]][] } {
  const filled = cells.filter(Boolean).length;
  const categories = termsIn(cells, 'categories');
  if (categories.length <= Math.min(MOST_CATEGORIES, filled / 2) && !cells.some((cell) => /[;|]/.test(cell)))
    return { kind: 'categories', found: categories };
  const found = termsIn(cells, 'words').filter(([, rows]) => rows.length > 1 && rows.length < filled);
  return { kind: 'words', found };
}

function savedTerms(
  table: Table,
  column: number,
  cells: readonly string[],
  { kind, terms }: TextCoding,
): ReturnType<typeof chosenTerms> {
  const present = new Map(termsIn(cells, kind));
  const seen = new Set(terms);
  const unseen = [...present.keys()].filter((term) => !seen.has(term));
  if (kind === 'categories' && unseen.length > 0)
    table.sheet.log.warnings.push(
      `${table.sheet.name}, column ${quote(table.header[column])}: the model never saw ${quoteList(unseen)}, so these count as gaps.`,
    );
  return { kind, found: terms.map((term) => [term, present.get(term) ?? []]) };
}

function codeColumn(table: Table, column: number, saved?: Coding): { coding: Coding; own: FeatureColumn[] } {
  const title = table.header[column];
  if (saved ? 'largest' in saved : isNumericColumn(table, column)) {
    const { values } = measuredIn(table, column, 'other');
    const coding = saved && 'largest' in saved ? saved : numberCoding(values);
    const negative = coding.kind === 'count' ? values.findIndex((value) => value < 0) : -1;
    if (negative >= 0)
      throw cellError(
        table,
        negative,
        column,
        'the saved model takes this column as counts, which cannot be negative',
      );
    return { coding: { ...coding, title }, own: [numberColumn(title, values, coding)] };
  }
  const cells = textsIn(table, column).map((cell) =>
    isGap(table, cell)
      ? ''
      : cell
          .normalize('NFKC')
          .toLowerCase()
          .replace(/(?<=.)\.$/, ''),
  );
  const { kind, found } =
    saved && 'terms' in saved ? savedTerms(table, column, cells, saved) : chosenTerms(cells);
  if (found.length > 0)
    table.sheet.log.notes.push(`${quote(title)} gives ${counted(found.length, 'indicator')}.`);
  return {
    coding: { title, kind, terms: found.map(([term]) => term) },
    own: found.map(([term, rows]) => ({ name: `${title}: ${term}`, isCount: true, rows })),
  };
}

/** The column of each of a saved model's codings. */
function savedColumns(table: Table, columns: readonly number[], saved: readonly Coding[]): number[] {
  const { name, log } = table.sheet;
  const byTitle = new Map<string, number[]>();
  for (const column of columns) {
    const title = table.header[column];
    if (!byTitle.get(title)?.push(column)) byTitle.set(title, [column]);
  }
  const exact = saved.map(({ title }) => byTitle.get(title)?.shift());
  // What is left over may be the same name in another letter case.
  const left = new Map(
    [...byTitle].filter(([, own]) => own.length > 0).map(([title, own]) => [plainName(title), own]),
  );
  const found = exact.map((column, j) => column ?? left.get(plainName(saved[j].title))?.shift());
  const missing = saved.filter((_, j) => found[j] === undefined).map(({ title }) => title);
  if (missing.length > 0)
    throw new InputError(
      `${name}: the saved model needs the ${missing.length > 1 ? 'columns' : 'column'} ${quoteList(missing)}`,
    );
  const spare = [...byTitle].filter(([, own]) => own.length > 0).map(([title]) => title);
  if (spare.length > 0)
    log.warnings.push(`${name}: not used, because the saved model does not read them: ${quoteList(spare)}.`);
  return found.filter((column) => column !== undefined);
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
function readFeatures(
  table: Table,
  columns: readonly number[],
  size: number,
  saved?: readonly Coding[],
): Features {
  const { name, log } = table.sheet;
  // By name, so that the order of the file's columns does not change which starting weight each gets.
  const byName = new Intl.Collator('en', { numeric: true });
  const ordered = saved
    ? savedColumns(table, columns, saved)
    : columns.toSorted((a, b) => byName.compare(table.header[a], table.header[b]));
  const coded = ordered.map((column, j) => ({ column, ...codeColumn(table, column, saved?.[j]) }));
  const used = coded.filter(({ own }) => own.length > 0);
  const unused = coded.filter(({ own }) => own.length === 0).map(({ coding }) => coding.title);
  markUse(
    table,
    'feature',
    used.map(({ column }) => column),
  );
  if (unused.length > 0)
    log.warnings.push(
      `${name}: not used, because no category or word in them sets nodes apart: ${quoteList(unused)}.`,
    );
  return {
    ...featuresOf(
      size,
      used.flatMap(({ own }) => own),
    ),
    codings: used.map(({ coding }) => coding),
  };
}

/** Some columns as features, and any among them that say where to draw the nodes. */
export function describeNodes(
  table: Table,
  columns: readonly number[],
  size: number,
  saved?: readonly Coding[],
): { features: Features; coordinates: Column[] } {
  const plainHeader = table.header.map((title) => title.replace(LAYOUT, '$1'));
  const axes = coordinateColumns(plainHeader);
  const coordinates = (axes && table.records.length === size ? [axes.x, axes.y] : [])
    .filter((column) => columns.includes(column) && isNumericColumn(table, column))
    .map((column) => ({ name: plainHeader[column], values: measuredIn(table, column, 'other').values }));
  const featured = columns.filter((column) => !LAYOUT.test(table.header[column]));
  return { features: readFeatures(table, featured, size, saved), coordinates };
}
