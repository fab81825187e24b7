// The column of a table of molecules that is to be predicted: numbers, or one of two classes.
import { InputError, quote, quoteList } from '../errors';
import { hasGaps, isGap, isNumericColumn, measuredIn, type Column } from '../table/numbers';
import {
  cellError,
  columnNamed,
  dataColumns,
  findColumn,
  markUse,
  requireColumn,
  textsIn,
  type Table,
} from '../table/table';
import type { MoleculeColumns, MoleculeTable } from './read';

const TARGET_NAMES = ['target', 'y', 'label', 'value', 'activity', 'class', 'property'];
const NEGATIVE = /^(false|no|n|f|inactive|neg(ative)?|non.*|not.*|low)$/i;

export interface Property extends Column {
  /** For two classes, the names of the values 0 and 1. */
  classes?: [string, string];
}

function spellingsIn(table: Table, column: number): string[] {
  return [...new Set(textsIn(table, column).filter((cell) => !isGap(table, cell)))];
}

/** The columns that could be predicted. */
export function propertyColumns({ table, taken }: MoleculeColumns): number[] {
  return dataColumns(table).filter(
    (column) =>
      !taken.includes(column) && (isNumericColumn(table, column) || spellingsIn(table, column).length === 2),
  );
}

function chosenColumn(read: MoleculeTable, target: readonly string[]): number {
  const { table } = read;
  const { name } = table.sheet;
  if (target.length > 1) throw new InputError(`${name}: name one target, not ${target.length}`);
  if (target.length === 1) return requireColumn(table, target[0]);
  const named = findColumn(table, TARGET_NAMES);
  if (named !== undefined && !read.taken.includes(named)) return named;
  const columns = propertyColumns(read);
  const gapped = columns.filter((column) => hasGaps(table, column));
  if (columns.length === 1 || gapped.length === 1) return gapped[0] ?? columns[0];
  throw new InputError(
    columns.length === 0
      ? `${name}: no column holds numbers or two classes to predict`
      : `${name}: name the target among ${quoteList(columns.map((column) => table.header[column]))}`,
  );
}

function propertyIn(table: Table, column: number): Property {
  const name = table.header[column];
  if (isNumericColumn(table, column) || spellingsIn(table, column).length === 0) {
    const { values } = measuredIn(table, column, 'target');
    const levels = [...new Set(values.filter((value) => !Number.isNaN(value)))].toSorted((a, b) => a - b);
    if (levels.length !== 2) return { name, values };
    const codes = values.map((value) => (Number.isNaN(value) ? NaN : levels.indexOf(value)));
    return { name, values: codes, classes: [String(levels[0]), String(levels[1])] };
  }
  const spellings = new Map(spellingsIn(table, column).map((label) => [label.toLowerCase(), label]));
  const labels = [...spellings.values()].toSorted(
    (a, b) => Number(NEGATIVE.test(b)) - Number(NEGATIVE.test(a)) || (a < b ? -1 : 1),
  );
  if (labels.length !== 2)
    throw new InputError(
      `${table.sheet.name}, column ${quote(name)}: it must hold numbers or two classes, and it holds ${quoteList(labels)}`,
    );
  const values = Float64Array.from(textsIn(table, column), (cell) =>
    isGap(table, cell) ? NaN : Number(cell.toLowerCase() === labels[1].toLowerCase()),
  );
  return { name, values, classes: [labels[0], labels[1]] };
}

/** With a value for each molecule that was read. */
export function readProperty(read: MoleculeTable, target: readonly string[]): Property {
  const column = chosenColumn(read, target);
  markUse(read.table, 'target', [column]);
  const property = propertyIn(read.table, column);
  return { ...property, values: Float64Array.from(read.rows, (row) => property.values[row]) };
}

function savedClassesIn(table: Table, column: number, classes: readonly string[]): Float64Array {
  const isNumeric = isNumericColumn(table, column);
  const cells = isNumeric
    ? Array.from(measuredIn(table, column, 'target').values, (value) =>
        Number.isNaN(value) ? '' : String(value),
      )
    : textsIn(table, column);
  return Float64Array.from(cells, (cell, row) => {
    const code = classes.findIndex((name) => name.toLowerCase() === cell.toLowerCase());
    if (code >= 0) return code;
    if (isGap(table, cell)) return NaN;
    throw cellError(
      table,
      row,
      column,
      `the saved model has no class ${quote(cell)}; it has ${quoteList(classes)}`,
    );
  });
}

/** As a saved model knows it. The column may be empty, or absent. */
export function readSavedProperty(
  { table, rows }: MoleculeTable,
  name: string,
  classes: Property['classes'],
): Property {
  const column = columnNamed(table, name);
  if (column === undefined) return { name, classes, values: new Float64Array(rows.length).fill(NaN) };
  markUse(table, 'target', [column]);
  const values = classes
    ? savedClassesIn(table, column, classes)
    : measuredIn(table, column, 'target').values;
  return { name, classes, values: Float64Array.from(rows, (row) => values[row]) };
}
