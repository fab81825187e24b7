import { InputError, quote, quoteList } from './errors';
import type { SourceFile } from './source-file';
import { decodeText } from './text/decode';
import { decimalMarkOf, isMissing, isNumber, parseNumber, type DecimalMark } from './text/numbers';
import { readRecords, usualWidth, type TextRecord } from './text/records';

/** Cells as text. Every row has one for each name in the header. */
export interface Table {
  file: string;
  header: string[];
  rows: string[][];
  /** The line of the file on which each row starts. */
  lines: number[];
  /** The decimal mark of a column that does not show its own. */
  decimalMark: DecimalMark;
  /** The lines under the header whose cells are all empty. They are not among the rows. */
  emptyLines: number[];
}

/** Whether the first record names the columns, given the records under it. */
export type HeaderTest = (first: readonly string[], rest: readonly (readonly string[])[]) => boolean;

export const hasNoNumber: HeaderTest = (first) => !first.some(isNumber);

/** A name as people mean it: without case, spaces or punctuation between its words. */
export function plainName(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replaceAll(/[\s_.#-]/g, '');
}

const filledCount = ({ cells }: TextRecord): number => cells.filter(Boolean).length;

/** Drops comment lines, and titles above the table. A hashtag in the first cell is not a comment. */
function withoutRemarks(records: readonly TextRecord[]): TextRecord[] {
  const { width } = usualWidth(records);
  const isComment = (record: TextRecord): boolean =>
    /^[#%](\s|$)/.test(record.cells[0])
      ? record.cells[0] !== '#' || record.cells.length !== width || filledCount(record) < 2
      : /^[#%]/.test(record.cells[0]) && record.cells.length !== width;
  const kept = records.filter((record) => !isComment(record));
  return kept.slice(
    Math.max(
      0,
      kept.findIndex((record) => filledCount(record) > 1),
    ),
  );
}

/** R and pandas write row numbers under an empty name; spreadsheets leave empty columns. */
function withoutFillerColumns(table: Table): Table {
  const isRowNumbers =
    table.header.length > 2 && table.rows.every((row, i) => Number(row[0]) === i + Number(table.rows[0][0]));
  const hasOtherLabels = table.header.some((name) => /^(id|node|name|source|from)/i.test(name));
  const kept = table.header.flatMap((name, j) => {
    if (name !== '' && !/^unnamed: \d+$/i.test(name)) return [j];
    const isFiller = (j === 0 && isRowNumbers && hasOtherLabels) || table.rows.every((row) => row[j] === '');
    return isFiller ? [] : [j];
  });
  const header = kept.map((j) => table.header[j] || `column ${j + 1}`);
  return {
    ...table,
    header,
    rows: kept.length === table.header.length ? table.rows : table.rows.map((row) => kept.map((j) => row[j])),
  };
}

export function readTable(source: SourceFile, isHeader: HeaderTest = hasNoNumber): Table {
  const file = source.name;
  const { records: all, delimiter } = readRecords(file, decodeText(source));
  const records = withoutRemarks(all.filter((record) => filledCount(record) > 0));
  if (records.length === 0) throw new InputError(`${file}: the file is empty`);

  const hasHeader = isHeader(
    records[0].cells,
    records.slice(1).map((record) => record.cells),
  );
  const body = hasHeader ? records.slice(1) : records;
  if (body.length === 0)
    throw new InputError(`${file}: there are no rows under the header on line ${records[0].line}`);
  const header = hasHeader
    ? records[0].cells
    : Array.from({ length: Math.max(records[0].cells.length, usualWidth(body).width) }, () => '');

  const rows = body.map(({ cells, line }) => {
    if (cells.slice(header.length).some(Boolean)) {
      throw new InputError(
        `${file}, line ${line}: ${cells.length} cells, where the table has ${header.length} columns`,
      );
    }
    return cells.length === header.length ? cells : header.map((_, j) => cells[j] ?? '');
  });
  const lines = body.map((record) => record.line);
  const decimalMark =
    delimiter === ',' ? '.' : (decimalMarkOf(rows.slice(0, 1000).flat()) ?? (delimiter === ';' ? ',' : '.'));
  // In a table of several columns, a line without even a delimiter is only spacing.
  const isEmptyRow = (record: TextRecord): boolean =>
    record.line > records[0].line &&
    filledCount(record) === 0 &&
    record.cells.length >= Math.min(2, header.length);
  const emptyLines = all.filter(isEmptyRow).map((record) => record.line);
  return withoutFillerColumns({ file, header, rows, lines, decimalMark, emptyLines });
}

/** The first of `names` that the table has a column for. */
export function findColumn(table: Table, names: readonly string[]): number | undefined {
  const header = table.header.map(plainName);
  return names.map((name) => header.indexOf(plainName(name))).find((column) => column >= 0);
}

export function requireColumn(table: Table, name: string): number {
  const column = table.header.includes(name) ? table.header.indexOf(name) : findColumn(table, [name]);
  if (column === undefined)
    throw new InputError(
      `${table.file}: there is no column ${quote(name)}; it has ${quoteList(table.header)}`,
    );
  if (table.header.lastIndexOf(table.header[column]) !== column) {
    throw new InputError(`${table.file}: two columns are called ${quote(name)}; rename one`);
  }
  return column;
}

export function cellError(table: Table, row: number, column: number, cause: string): InputError {
  return new InputError(
    `${table.file}, line ${table.lines[row]}, column ${quote(table.header[column])}: ${cause}`,
  );
}

/** Whether most filled cells of a column are numbers. */
export function isNumericColumn(table: Table, column: number): boolean {
  const filled = table.rows.map((row) => row[column]).filter((cell) => !isMissing(cell));
  return filled.filter(isNumber).length > filled.length / 2;
}

/** A column as numbers, with NaN for a missing value. */
export function numbersIn(table: Table, column: number): Float64Array {
  const cells = table.rows.map((row) => row[column]);
  const mark = decimalMarkOf(cells) ?? table.decimalMark;
  return Float64Array.from(cells, (cell, row) => {
    if (isMissing(cell)) return NaN;
    const value = parseNumber(cell, mark);
    if (value === undefined) throw cellError(table, row, column, `${quote(cell)} is not a finite number`);
    return value;
  });
}
