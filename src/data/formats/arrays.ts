// Named arrays, as NumPy and MATLAB save them, seen as tables.
import { InputError } from '../errors';
import { assertAtMost, MOST_CELLS, MOST_COLUMNS, MOST_NODES } from '../limits';
import { gridOf, toCell } from '../table/grid';
import type { Content, Entries, Part } from '../table/sheet';

/** A vector is one column, and the later axes of a larger array are laid side by side. */
export interface NamedArray {
  name: string;
  rows: number;
  columns: number;
  at: (row: number, column: number) => unknown;
  /** The names of the columns, in a structured array. */
  fields?: string[];
  entries?: Entries;
}

const EDGE_NAMES = /^(edges?|edge_?(index|list)|links|adj.*|graph|net|network)$/i;
const WEIGHT_NAMES = /^(edge_?)?weights?$/i;

export function sparseArray(
  place: string,
  name: string,
  [rows, columns]: readonly number[],
  { row, column, value }: Omit<Entries, 'size'>,
): NamedArray {
  assertAtMost(place, Math.max(rows, columns), MOST_NODES, 'rows or columns in a matrix');
  const isInside = (index: number, size: number): boolean =>
    Number.isInteger(index) && index >= 0 && index < size;
  for (let i = 0; i < row.length; i++) {
    if (!isInside(row[i], rows) || !isInside(column[i], columns) || i >= value.length)
      throw new InputError(`${place}: entry ${i + 1} lies outside the ${rows} × ${columns} matrix`);
  }
  let lookup: Map<number, number> | undefined;
  const at = (i: number, j: number): number => {
    assertAtMost(place, rows * columns, MOST_CELLS, 'cells, once its zeros are written out');
    lookup ??= new Map(Array.from(row, (_, k) => [row[k] * columns + column[k], value[k]]));
    return lookup.get(i * columns + j) ?? 0;
  };
  return {
    name,
    rows,
    columns,
    at,
    entries: rows === columns ? { size: rows, row, column, value } : undefined,
  };
}

/** The row (or column) of each entry of a compressed matrix, from where each one starts. */
export function expandStarts(place: string, starts: ArrayLike<number>, most: number): Uint32Array {
  const count = starts.length > 0 ? starts[starts.length - 1] : 0;
  const isSorted = Array.from(starts).every((start, i) => start >= (i > 0 ? starts[i - 1] : 0));
  if (!(count <= most) || !isSorted)
    throw new InputError(`${place}: the index of the sparse matrix is damaged`);
  const owners = new Uint32Array(count);
  for (let i = 0; i + 1 < starts.length; i++) owners.fill(i, starts[i], starts[i + 1]);
  return owners;
}

/** One row is a vector too, and two long rows are the two ends of edges. */
function upright(array: NamedArray): NamedArray {
  const { name, rows, columns, at, fields } = array;
  const isEnds = rows === 2 && columns > 2 && (name === '' || EDGE_NAMES.test(name));
  return !fields && (rows === 1 || isEnds)
    ? { name, rows: columns, columns: rows, at: (i, j) => at(j, i) }
    : array;
}

function headerOf({ name, columns, fields }: NamedArray): string[] {
  if (fields || (columns === 1 && name !== '')) return fields ?? [name];
  if (columns === 2 && EDGE_NAMES.test(name)) return ['source', 'target'];
  return Array.from({ length: columns }, (_, j) => (name === '' ? '' : `${name} ${j + 1}`));
}

/** Each array is a part, and so is each set of arrays with equally many rows, side by side. Those come first. */
export function arrayParts(
  place: string,
  given: readonly NamedArray[],
  kind: Pick<Content, 'format' | 'firstNumber'>,
): Part[] {
  const arrays = given.filter(({ rows, columns }) => rows * columns > 1).map(upright);
  if (arrays.length === 0)
    throw new InputError(`${place}: it holds no array of numbers or text with several entries`);
  const isEdges = (array: NamedArray): boolean =>
    EDGE_NAMES.test(array.name) ||
    array.entries !== undefined ||
    (array.rows === array.columns && array.rows > 3);

  const partOf = (together: readonly NamedArray[]): Part => ({
    label: together.map(({ name }) => name).join('+'),
    holds:
      arrays.length > 1 && arrays.some(isEdges) ? (together.some(isEdges) ? 'edges' : 'nodes') : undefined,
    open: () => {
      const [{ rows, entries }] = together;
      const width = together.reduce((total, { columns }) => total + columns, 0);
      if (entries)
        return { ...kind, unit: 'row', entries, grid: gridOf(rows, width, together[0].at), header: [] };
      assertAtMost(place, width, MOST_COLUMNS, 'columns');
      assertAtMost(place, rows * width, MOST_CELLS, 'cells');
      const sources = together.flatMap(({ at, columns }) =>
        Array.from({ length: columns }, (_, j) => ({ at, j })),
      );
      const grid = gridOf(rows, width, (row, column) => toCell(sources[column].at(row, sources[column].j)));
      return { ...kind, unit: 'row', grid, header: together.flatMap(headerOf) };
    },
  });

  const weightsOf = (edges: NamedArray): NamedArray[] =>
    arrays
      .filter(({ name, rows }) => WEIGHT_NAMES.test(name) && rows === edges.rows && edges.columns === 2)
      .map((weights) => ({ ...weights, fields: ['weight'] }));
  const weighted = arrays.filter(isEdges).map((edges) => [edges, ...weightsOf(edges)]);
  const plain = arrays.filter(
    (array) => !isEdges(array) && !weighted.some((set) => set.some(({ name }) => name === array.name)),
  );
  const sets = [...new Set(plain.map(({ rows }) => rows))]
    .map((count) => plain.filter(({ rows }) => rows === count))
    .toSorted((a, b) => b.length - a.length || b[0].rows - a[0].rows);
  const alone = sets.filter((set) => set.length > 1).flatMap((set) => set.map((array) => [array]));
  return [...[...weighted, ...sets].map(partOf), ...alone.map((set) => ({ ...partOf(set), isExtra: true }))];
}
