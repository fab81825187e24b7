// The table of nodes: which column names them, and one row for each.
import { counted, InputError, quote } from '../errors';
import { holdsValues, isValue, isWord, looksLikeHeader, plainName, type HeaderTest } from '../table/header';
import { isNumericColumn } from '../table/numbers';
import type { Sheet } from '../table/sheet';
import {
  cellError,
  correctedColumn,
  dataColumns,
  findColumn,
  markUse,
  placeOf,
  readTable,
  sampleIn,
  textAt,
  textsIn,
  type Table,
} from '../table/table';
import { isMissing, parseNumber } from '../text/numbers';
import { coordinateColumns } from './positions';

export const ID_NAMES = ['id', 'node', 'node_id', 'node_name', 'vertex'];
const OTHER_ID_NAMES = ['name', 'label', 'key', 'code', 'geoid', 'fips', 'site', 'station', 'sensor'];

/** A first row such as `Oslo,NA` is a node, since it names no column of values. */
const isNodeHeader: HeaderTest = (first, rest) => {
  if ([...ID_NAMES, 'name'].map(plainName).includes(plainName(first[0]))) return true;
  if (first.length > 1 && !first.slice(1).some(isWord))
    return looksLikeHeader(first, rest) && (!isWord(first[0]) || rest.every(([id]) => isValue(id)));
  return (
    looksLikeHeader(first, rest) &&
    (!first.some(isValue) || first.some((cell, j) => isWord(cell) && holdsValues(rest, j)))
  );
};

/** Finds nodes by id. An id that went through a column of floats, such as 7.0, still finds the node 7. Any kind of space finds any other. */
export class IdIndex {
  readonly ids: string[] = [];
  private readonly exact = new Map<string, number>();
  private readonly asWhole = new Map<string, number>();
  private readonly plainlySpaced = new Map<string, number>();

  private static keyOf(id: string): string {
    return /^[\0-\x7f]*$/.test(id) ? id : id.normalize();
  }

  private static withPlainSpaces(key: string): string {
    return key.replaceAll(/[\u00a0\u2000-\u200a\u202f\u3000]/g, ' ');
  }

  private static wholeOf(id: string): string | undefined {
    return /^\d+\.(0+|\d+e\+\d+)$/i.test(id) && Number.isSafeInteger(Number(id))
      ? String(Number(id))
      : undefined;
  }

  add(id: string): number {
    const whole = IdIndex.wholeOf(id);
    if (whole !== undefined) this.asWhole.set(whole, this.ids.length);
    const key = IdIndex.keyOf(id);
    const plain = IdIndex.withPlainSpaces(key);
    if (plain !== key) this.plainlySpaced.set(plain, this.ids.length);
    this.exact.set(key, this.ids.length);
    return this.ids.push(id) - 1;
  }

  findExactly(id: string): number | undefined {
    return this.exact.get(IdIndex.keyOf(id));
  }

  find(id: string): number | undefined {
    const found = this.findExactly(id);
    if (found !== undefined) return found;
    const plain = IdIndex.wholeOf(id) ?? IdIndex.withPlainSpaces(IdIndex.keyOf(id));
    return this.exact.get(plain) ?? this.asWhole.get(plain) ?? this.plainlySpaced.get(plain);
  }
}

export function indexOf(names: readonly string[]): IdIndex {
  const index = new IdIndex();
  for (const name of names) index.add(name);
  return index;
}

/** The columns that could name the rows, the likeliest first. `undefined` stands for the row numbers. */
export function idCandidates(table: Table, target?: number): (number | undefined)[] {
  const { reading, firstNumber, header: fixed } = table.sheet;
  if (reading.id !== undefined) return [correctedColumn(table, reading.id)];
  const named = findColumn(table, ID_NAMES);
  if (named !== undefined && named !== target) return [named];

  const axes = coordinateColumns(table.header);
  const isDistinct = (column: number): boolean => {
    const cells = sampleIn(table, column);
    return !cells.includes('') && new Set(cells).size > 0.9 * cells.length;
  };
  const isFractional = (column: number): boolean =>
    sampleIn(table, column).some((cell) => (parseNumber(cell, '.') ?? 0) % 1 !== 0);
  const columns = dataColumns(table);
  const free = columns.filter(
    (column) =>
      ![target, axes?.x, axes?.y].includes(column) &&
      !(isNumericColumn(table, column) && isFractional(column)),
  );
  const isNamedLikeId = (column: number): boolean =>
    OTHER_ID_NAMES.includes(plainName(table.header[column])) || /(^|[\s_.])id$/i.test(table.header[column]);
  const likely = free.filter((column) => isNamedLikeId(column) && isDistinct(column));
  const texts = free.filter((column) => !isNumericColumn(table, column) && isDistinct(column));
  // The first column of a table is its key by custom, but that of an array or a record is not.
  const isKeyed = fixed === undefined && columns.length > 1 && free[0] === columns[0];
  const first =
    isKeyed && (table.index === undefined || !isNumericColumn(table, columns[0])) ? [columns[0]] : [];
  const index = table.index === undefined ? [] : [table.index];
  const wholes =
    columns.length > 1 && (firstNumber === undefined || free[0] === 0)
      ? free.filter(isDistinct).slice(0, 8)
      : [];
  const isTextFirst = first.length > 0 && !isNumericColumn(table, first[0]);
  return [
    ...new Set([
      ...(isTextFirst ? first : []),
      ...likely,
      ...first,
      ...index,
      ...texts,
      ...(firstNumber === undefined ? [] : [undefined]),
      ...wholes,
      undefined,
    ]),
  ];
}

export function idsIn(table: Table, column: number | undefined): string[] {
  return column === undefined
    ? Array.from(table.records, (_, row) => String(row + (table.sheet.firstNumber ?? 0)))
    : textsIn(table, column);
}

/** The candidate that holds most of the ids which the other file uses. Row numbers count only when nothing else fits. */
export function chooseIds(
  table: Table,
  used: readonly string[] | undefined,
  target?: number,
): number | undefined {
  const candidates = idCandidates(table, target);
  if (candidates.length === 1 || !used) return candidates[0];
  const sample = used.slice(0, 2000);
  const hits = candidates.map((column) => {
    if (column === undefined && candidates[0] !== undefined) return 0;
    const index = indexOf(idsIn(table, column));
    return sample.filter((id) => index.find(id) !== undefined).length;
  });
  return candidates[hits.findIndex((count) => count >= 0.8 * Math.max(...hits))];
}

export interface NodeTable {
  /** With one row for each id. */
  table: Table;
  idColumn: number | undefined;
  index: IdIndex;
}

export function assertNotIds({ table, idColumn }: NodeTable, target: number): void {
  if (target === idColumn)
    throw new InputError(
      `${table.sheet.name}: column ${quote(table.header[target])} holds the ids, so it cannot be the target`,
    );
}

export function readNodeSheet(sheet: Sheet): Table {
  return readTable(sheet, isNodeHeader);
}

/** A repeated id is merged if one of its rows holds all that the other does, and refused if they disagree. */
export function indexNodes(table: Table, idColumn: number | undefined): NodeTable {
  const index = new IdIndex();
  const rows: number[] = [];
  const columns = dataColumns(table).filter((column) => column !== idColumn);
  const firstLacking = (row: number, other: number): number | undefined =>
    columns.find((column) => {
      const [own, theirs] = [row, other].map((which) => textAt(table, which, column));
      return (
        !isMissing(theirs) && own !== theirs && (parseNumber(own, '.') ?? NaN) !== parseNumber(theirs, '.')
      );
    });
  idsIn(table, idColumn).forEach((id, row) => {
    if (id === '') throw cellError(table, row, idColumn ?? 0, 'the node has no id');
    const node = index.findExactly(id);
    if (node === undefined) return void (rows[index.add(id)] = row);
    const earlier = rows[node];
    const column = firstLacking(earlier, row);
    if (column === undefined) return;
    if (firstLacking(row, earlier) === undefined) return void (rows[node] = row);
    const [here, there] = [row, earlier].map((which) => quote(textAt(table, which, column)));
    throw cellError(
      table,
      row,
      column,
      `the id ${quote(id)} has two values: ${here} here, and ${there} on ${placeOf(table, earlier)}`,
    );
  });
  const { name, log } = table.sheet;
  const repeats = table.records.length - rows.length;
  if (repeats > 0) log.warnings.push(`${name}: ${counted(repeats, 'repeated row')} merged.`);
  markUse(table, 'id', [idColumn]);
  log.guesses.id = idColumn === undefined ? 'none' : table.header[idColumn];
  return {
    table: { ...table, records: Uint32Array.from(rows, (row) => table.records[row]) },
    idColumn,
    index,
  };
}
