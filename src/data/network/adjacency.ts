// Edges as a square matrix, with or without the names of its rows and columns.
import { InputError, quote } from '../errors';
import { countsFrom, hasEmptyCorner, isValue, isWord, type HeaderTest } from '../table/header';
import { isEmptyColumn, isNumericColumn, numbersIn } from '../table/numbers';
import type { Entries, Sheet } from '../table/sheet';
import { cellPlace, markUse, readTable, textAt, textsIn, type Table } from '../table/table';
import type { NamedEdges } from './named-edges';

/** Names that are numbers show as an empty corner, or as one row too many for a square. */
function matrixHeaderTest({ grid }: Sheet): HeaderTest {
  let filled = 0;
  for (let record = 0; record < Math.min(grid.size, grid.width(grid.size - 1) + 1000); record++)
    if (isValue(String(grid.cell(record, 0))) || isValue(String(grid.cell(record, 1)))) filled++;
  return (first, rest) =>
    first.slice(1).some(isWord) ||
    (hasEmptyCorner(first, rest) && new Set(first).size === first.length) ||
    (isWord(first[0]) && first.length > 1 && rest.slice(0, 3).every(([name]) => first.includes(name))) ||
    (filled === first.length + 1 && new Set(first).size === first.length);
}

export interface Square {
  table: Table;
  labelColumn: number | undefined;
  columns: number[];
}

/** The sheet as a square of numbers, if it is one. */
export function squareIn(sheet: Sheet): Square | undefined {
  // A list of many edges is never taken apart twice.
  const widest = Math.max(
    ...[1, 2, 3, 9].map((back) => sheet.grid.width(Math.max(0, sheet.grid.size - back))),
  );
  if (sheet.grid.size > 2 * widest + 200) return undefined;
  const table = readTable(sheet, matrixHeaderTest(sheet));
  const size = table.records.length;
  const labelColumn = table.header.length === size + 1 ? 0 : undefined;
  const columns = [...table.header.keys()].filter((column) => column !== labelColumn);
  const areNumbers = columns
    .slice(0, 20)
    .every((column) => isNumericColumn(table, column) || isEmptyColumn(table, column));
  return columns.length === size && size > 1 && areNumbers ? { table, labelColumn, columns } : undefined;
}

/** A list of two or three edges is square too, but its rows are neither named as its columns nor symmetric. */
export function isSurelyMatrix({ table, labelColumn, columns }: Square): boolean {
  if (labelColumn !== undefined && textsIn(table, labelColumn).every((name) => table.header.includes(name)))
    return true;
  const isSymmetric = (): boolean =>
    columns.every((column, i) =>
      columns.every((other, j) => textAt(table, j, column) === textAt(table, i, other)),
    );
  return (
    columns.length > 4 ||
    (columns.length === 3 && labelColumn === undefined && isSymmetric()) ||
    (columns.length === 4 && labelColumn === undefined)
  );
}

export function readSquare({ table, labelColumn, columns }: Square): NamedEdges {
  const { name, header: given, log } = table.sheet;
  const isNamed = given === undefined ? log.guesses.header !== 0 : table.sheet.firstNumber === undefined;
  const across = isNamed ? columns.map((column) => table.header[column]) : undefined;
  const down = labelColumn === undefined ? undefined : textsIn(table, labelColumn);
  // The names that R and pandas make up for a matrix that has none.
  const isMadeUp = (names?: string[]): boolean =>
    !names ||
    countsFrom(
      names.map((one) => one.replace(/^[VX]/, '')),
      1,
    ) ||
    countsFrom(names, 0);
  const isNameless = isMadeUp(down) && isMadeUp(across);
  const names = (isMadeUp(down) ? across : down) ?? [];
  const rowOf = new Map(names.map((one, row) => [one, row]));
  if (!isNameless && rowOf.size < names.length)
    throw new InputError(`${name}: two rows of the matrix have the same name`);
  // Columns may come in another order than rows. R changes names in a header, so then their order is trusted.
  const isMatched =
    !isNameless && across?.every((one) => rowOf.has(one)) && new Set(across).size === across.length;

  const [source, target, weight, inColumn]: number[][] = [[], [], [], []];
  columns.forEach((column, j) => {
    numbersIn(table, column).forEach((value, row) => {
      if (value === 0 || Number.isNaN(value)) return;
      source.push(row);
      target.push((isMatched ? rowOf.get(table.header[column]) : j) ?? j);
      weight.push(value);
      inColumn.push(column);
    });
  });
  markUse(table, 'id', [labelColumn]);
  markUse(table, 'weight', columns);
  const nameOf = (node: number): string => (isNameless ? `row ${node + 1}` : quote(names[node]));
  return {
    names: isNameless ? columns.length : names,
    source,
    target,
    weight: Float64Array.from(weight),
    describe: (edge) =>
      `${cellPlace(table, source[edge], inColumn[edge])}: the edge ${nameOf(source[edge])} – ${nameOf(target[edge])}`,
  };
}

export function readEntries(
  { name, firstNumber = 0 }: Sheet,
  { size, row, column, value }: Entries,
): NamedEdges {
  return {
    names: size,
    source: row,
    target: column,
    weight: Float64Array.from(value),
    describe: (edge) =>
      `${name}, row ${row[edge] + firstNumber}, column ${column[edge] + firstNumber}: the edge`,
  };
}
