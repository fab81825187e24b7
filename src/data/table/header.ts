// Telling the names of columns from their values.
import { isDate } from '../series/dates';
import { isMissing, isNumber } from '../text/numbers';

export type Records = readonly (readonly string[])[];

/** Whether the first record names the columns, given some of the records under it. */
export type HeaderTest = (first: readonly string[], rest: Records) => boolean;

export const isValue = (cell: string): boolean => isNumber(cell) || isDate(cell);
export const isWord = (cell: string): boolean => !isMissing(cell) && !isValue(cell);

/** A name as people mean it: without case, spaces or punctuation between its words. */
export function plainName(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replaceAll(/[\s_.#-]/g, '');
}

/** Whether most filled cells of a column are numbers or dates. */
export function holdsValues(records: Records, column: number): boolean {
  const filled = records.map((cells) => cells[column] ?? '').filter((cell) => !isMissing(cell));
  return filled.filter(isValue).length > filled.length / 2;
}

export function countsFrom(cells: readonly string[], first: number): boolean {
  return cells.every((cell, i) => cell === String(first + i));
}

/** pandas names unnamed columns 0, 1, …, and leaves the corner above its index empty. */
export function hasEmptyCorner(first: readonly string[], rest: Records): boolean {
  return first[0] === '' && first.slice(1).every(Boolean) && rest.every(([label]) => label !== '');
}

/** A header may hold numbers, such as years or the ids of sensors, if it differs in kind from what is under it. */
export const looksLikeHeader: HeaderTest = (first, rest) => {
  if (!first.some(isValue)) return first.some(isWord);
  if (first.some((cell, column) => isWord(cell) && holdsValues(rest, column))) return true;
  if (hasEmptyCorner(first, rest) && countsFrom(first.slice(1), 0)) return true;
  const isWhole = (cell: string): boolean => /^\d+$/.test(cell);
  const below = rest.flat().filter(isNumber);
  const isUnlikeBelow = first.every(isWhole) && below.filter(isWhole).length < below.length / 2;
  const isNames =
    (first.length > 1 &&
      countsFrom(first, 0) &&
      !countsFrom(
        rest.slice(0, 3).map(([cell]) => cell),
        1,
      )) ||
    (first.length > 3 && new Set(first).size === first.length && first.every((cell) => cell.length > 3));
  return isUnlikeBelow && isNames;
};
