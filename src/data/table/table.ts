import { InputError, quote, quoteList } from '../errors';
import { frameOf, type Frame } from './frame';
import { labelsOf, type Labels } from './grid';
import { countsFrom, looksLikeHeader, plainName, type HeaderTest } from './header';
import type { Sheet } from './sheet';

/** Named columns over the rows of a sheet. */
export interface Table extends Frame {
  sheet: Sheet;
  /** Where each column lies in the sheet's grid. */
  columns: number[];
  /** A first column that R or pandas wrote to label the rows. It is never taken for a value unasked. */
  index?: 0;
  /** A column that only says which recording the rows belong to. */
  reserved?: number;
  /** Where a cell stands in the file, if the table has been laid out anew. */
  lineAt?: (row: number, column: number) => number;
}

const PREVIEW = { rows: 6, columns: 40 };
const SAMPLE_ROWS = 2000;
const INDEX_NAMES = /^(|unnamed: 0|\.\.\.1|__index_level_0__)$/i;
const COUNTER_NAMES = /^(x|index|idx|row|rownames?|#|no\.?|nr\.?)$/i;

export function textAt({ sheet, records, columns }: Table, row: number, column: number): string {
  return String(sheet.grid.cell(records[row], columns[column]));
}

export function textsIn(table: Table, column: number): string[] {
  return Array.from(table.records, (_, row) => textAt(table, row, column));
}

/** Enough of a column to judge its kind, spread evenly over it. */
export function sampleIn(table: Table, column: number, most = SAMPLE_ROWS): string[] {
  const every = Math.ceil(table.records.length / most);
  return Array.from({ length: Math.ceil(table.records.length / every) }, (_, i) =>
    textAt(table, i * every, column),
  );
}

export function labelsIn({ sheet, records, columns }: Table, chosen: readonly number[]): Labels {
  return labelsOf(
    sheet.grid,
    records,
    chosen.map((column) => columns[column]),
  );
}

export function lineOf({ sheet, records }: Table, row: number): number {
  return sheet.grid.line(records[row]);
}

/** "line 7" or "row 7". */
export function placeOf(table: Table, row: number): string {
  return `${table.sheet.unit} ${lineOf(table, row)}`;
}

export function cellPlace(table: Table, row: number, column: number): string {
  const line = table.lineAt?.(row, column) ?? lineOf(table, row);
  return `${table.sheet.name}, ${table.sheet.unit} ${line}, column ${quote(table.header[column])}`;
}

export function cellError(table: Table, row: number, column: number, cause: string): InputError {
  return new InputError(`${cellPlace(table, row, column)}: ${cause}`);
}

/** Whether a column only counts the rows, from 0 or 1. */
export function countsRows(table: Table, column: number): boolean {
  const head = Array.from(table.records.subarray(0, SAMPLE_ROWS), (_, row) => textAt(table, row, column));
  return countsFrom(head, 0) || countsFrom(head, 1);
}

export function readTable(sheet: Sheet, isHeader: HeaderTest = looksLikeHeader): Table {
  const frame = frameOf(sheet, isHeader);
  const { records } = frame;
  // Spreadsheets leave empty columns.
  const columns = [...frame.header.keys()].filter(
    (j) =>
      !/^(unnamed: \d+)?$/i.test(frame.header[j]) ||
      records.some((record) => sheet.grid.cell(record, j) !== ''),
  );
  const names = columns.map((j) => frame.header[j]);
  const header = names.map((name, j) => name || `column ${j + 1}`);
  const table: Table = { ...frame, sheet, columns, header };
  const isIndex =
    names.slice(1).some(Boolean) &&
    (INDEX_NAMES.test(names[0]) ||
      (names[0] !== 'x' && COUNTER_NAMES.test(names[0]) && countsRows(table, 0)));
  const shown = header.slice(0, PREVIEW.columns);
  sheet.log.preview = {
    header: shown,
    rows: Array.from(records.subarray(0, PREVIEW.rows), (_, row) =>
      shown.map((_name, j) => textAt(table, row, j)),
    ),
    rowCount: records.length,
    uses: shown.map(() => ''),
  };
  return isIndex ? { ...table, index: 0 } : table;
}

/** The columns that hold data. */
export function dataColumns({ header, index, reserved }: Table): number[] {
  return [...header.keys()].filter((column) => column !== index && column !== reserved);
}

/** Notes what some columns are used for, to show above the preview. */
export function markUse({ sheet }: Table, use: string, columns: readonly (number | undefined)[]): void {
  const uses = sheet.log.preview?.uses ?? [];
  for (const column of columns) if (column !== undefined && column < uses.length) uses[column] = use;
}

/** The first of `names` that the table has a column for. */
export function findColumn(table: Table, names: readonly string[]): number | undefined {
  const header = table.header.map(plainName);
  return names.map((name) => header.indexOf(plainName(name))).find((column) => column >= 0);
}

/** By its exact name, or else in any letter case. */
export function columnNamed(table: Table, name: string): number | undefined {
  return table.header.includes(name) ? table.header.indexOf(name) : findColumn(table, [name]);
}

/** By its name in any letter case, or else by its place from 1. */
export function requireColumn(table: Table, name: string): number {
  const { header, sheet } = table;
  const byPlace = /^[1-9]\d*$/.test(name) && Number(name) <= header.length ? Number(name) - 1 : undefined;
  const column = columnNamed(table, name) ?? byPlace;
  if (column === undefined)
    throw new InputError(`${sheet.name}: there is no column ${quote(name)}; it has ${quoteList(header)}`);
  if (column !== byPlace && header.lastIndexOf(header[column]) !== column) throw repeatedName(table, name);
  return column;
}

/** The column that one of the user's corrections names. It may say that there is none. */
export function correctedColumn(table: Table, name: string): number | undefined {
  return name === 'none' ? undefined : requireColumn(table, name);
}

function repeatedName({ sheet }: Table, name: string): InputError {
  return new InputError(`${sheet.name}: two columns are called ${quote(name)}; rename one`);
}

/** The names of these columns, which must all differ. */
export function distinctNames(table: Table, columns: readonly number[]): string[] {
  const names = new Set<string>();
  for (const column of columns) {
    const name = table.header[column];
    if (names.has(name)) throw repeatedName(table, name);
    names.add(name);
  }
  return [...names];
}
