// The columns of a table as numbers.
import { InputError, quote } from '../errors';
import { decimalMarkOf, isMissing, isNumber, parseNumber, type DecimalMark } from '../text/numbers';
import { cellError, cellPlace, sampleIn, textAt, textsIn, type Table } from './table';

export interface Column {
  name: string;
  /** NaN where a value is missing. */
  values: Float64Array;
}

/** Beyond this, squares overflow. */
export const LARGEST_VALUE = 1e150;
const USUAL_SENTINELS = [-999, -9999, -99_999, -999.9, -99.99, -9999.9];
const MOST_COLUMNS_SAMPLED = 200;

function markersOf({ sheet }: Table): string[] {
  return sheet.reading.missing?.toLowerCase().split(/\s+/) ?? [];
}

export function isGap(table: Table, cell: string): boolean {
  const marker = table.sheet.reading.missing?.toLowerCase();
  return isMissing(cell) || cell.toLowerCase() === marker || markersOf(table).includes(cell.toLowerCase());
}

/** Whether most filled cells of a column are numbers. */
export function isNumericColumn(table: Table, column: number): boolean {
  const filledOf = (cells: string[]): string[] => cells.filter((cell) => !isGap(table, cell));
  const sampled = filledOf(sampleIn(table, column));
  const filled = sampled.length > 0 ? sampled : filledOf(textsIn(table, column));
  return filled.filter(isNumber).length > filled.length / 2;
}

export function isEmptyColumn(table: Table, column: number): boolean {
  return table.records.every((_, row) => isGap(table, textAt(table, row, column)));
}

export function hasGaps(table: Table, column: number): boolean {
  return table.records.some((_, row) => isGap(table, textAt(table, row, column)));
}

const fileMarks = new WeakMap<Table['sheet'], DecimalMark | undefined>();

/** The mark that the file's other cells show. */
function fileMarkOf(table: Table): DecimalMark | undefined {
  if (!fileMarks.has(table.sheet)) {
    const columns = [...table.header.keys()].slice(0, MOST_COLUMNS_SAMPLED);
    fileMarks.set(table.sheet, decimalMarkOf(columns.flatMap((column) => sampleIn(table, column, 200))));
  }
  return fileMarks.get(table.sheet);
}

/** Where every marked number looks like 1,234 or 1.234, the separator decides, and the user is told. */
function markOf(table: Table, column: number, texts: readonly string[]): DecimalMark {
  const { reading, separator, log } = table.sheet;
  if (reading.decimal) return reading.decimal === 'point' ? '.' : ',';
  const shown = decimalMarkOf(texts) ?? (separator === 'comma' ? '.' : fileMarkOf(table));
  const example = texts.find((cell) => /[.,]/.test(cell) && isNumber(cell));
  if (shown || example === undefined) return shown ?? '.';
  // Thousands leave the smaller numbers of a column unmarked; fixed decimals mark them all.
  const areAllMarked = texts.every((cell) => /[.,]/.test(cell) || !isNumber(cell) || cell === '0');
  const mark = separator === 'semicolon' && (example.includes(',') || !areAllMarked) ? ',' : '.';
  if (separator === 'semicolon' ? example.includes('.') : example.includes(',')) {
    const row = textsIn(table, column).indexOf(example);
    log.warnings.push(
      `${cellPlace(table, row, column)}: ${quote(example)} is read as ${parseNumber(example, mark)}; if that is wrong, set the decimal mark.`,
    );
  }
  return mark;
}

/** A column as numbers, with NaN for a missing value. */
export function numbersIn(table: Table, column: number): Float64Array {
  const { records, sheet } = table;
  const { grid, reading, separator } = sheet;
  const at = table.columns[column];
  const values = new Float64Array(records.length);
  const unread: number[] = [];
  for (let row = 0; row < records.length; row++) {
    values[row] = grid.plainNumber(records[row], at);
    if (Number.isNaN(values[row])) unread.push(row);
  }
  // A point may group thousands, so even plain numbers are read again where commas may be the decimal mark.
  const mayGroup =
    separator !== undefined &&
    (reading.decimal
      ? reading.decimal === 'comma'
      : separator === 'semicolon' ||
        (separator !== 'comma' && fileMarkOf(table) === ',') ||
        unread.some((row) => textAt(table, row, column).includes(',')));
  const rows = mayGroup ? [...records.keys()] : unread;
  const texts = rows.map((row) => textAt(table, row, column));
  const mark = markOf(table, column, texts);
  rows.forEach((row, i) => {
    const value = parseNumber(texts[i], mark);
    if (value === undefined && !isGap(table, texts[i]))
      throw cellError(table, row, column, `${quote(texts[i])} is not a finite number`);
    values[row] = value ?? NaN;
  });
  if (texts.some((text) => text.includes(mark)) && mark === ',') sheet.log.guesses.decimal = 'comma';
  return values;
}

/** Measured values, in which the user's marker, such as −999, is a gap too. A 0 is a gap only in a target. */
export function measuredIn(table: Table, column: number, use: 'target' | 'other'): Column {
  const markers = markersOf(table)
    .map((marker) => parseNumber(marker, '.') ?? parseNumber(marker, ','))
    .filter((marker) => marker !== 0 || use === 'target');
  const values = numbersIn(table, column).map((value) => (markers.includes(value) ? NaN : value));
  const lowest = values.reduce((least, value) => (value < least ? value : least), Infinity);
  if (USUAL_SENTINELS.includes(lowest) && !values.some((value) => value > lowest && value < lowest / 2))
    table.sheet.log.warnings.push(
      `${cellPlace(table, values.indexOf(lowest), column)}: ${lowest} is read as a value; if it marks a gap, set it as the missing marker.`,
    );
  return { name: table.header[column], values };
}

export function assertNoHugeValue(file: string, { name, values }: Column): void {
  const huge = values.find((value) => Math.abs(value) > LARGEST_VALUE);
  if (huge !== undefined)
    throw new InputError(
      `${file}, column ${quote(name)}: ${huge} is too large to compute with; if it marks a gap, set it as the missing marker`,
    );
}
