import { InputError, quote, quoteList } from './errors';
import type { SourceFile } from './source-file';
import {
  cellError,
  findColumn,
  isNumericColumn,
  numbersIn,
  readTable,
  type HeaderTest,
  type Table,
} from './table';
import { isNumber } from './text/numbers';

const END_NAMES = [
  ['source', 'target'],
  ['from', 'to'],
  ['src', 'dst'],
  ['source', 'destination'],
  ['origin', 'destination'],
  ['source_id', 'target_id'],
  ['node1', 'node2'],
  ['id1', 'id2'],
  ['u', 'v'],
];
const WEIGHT_NAMES = ['weight', 'weights', 'w', 'strength', 'value', 'count'];

export interface NamedEdges {
  table: Table;
  source: string[];
  target: string[];
  weight: Float64Array | undefined;
  warnings: string[];
}

/** Whether a table's header names the two ends of an edge. */
export function endColumns(table: Table): [number, number] | undefined {
  for (const names of END_NAMES) {
    const [source, target] = names.map((name) => findColumn(table, [name]));
    if (source !== undefined && target !== undefined) return [source, target];
  }
  return undefined;
}

function weightsIn(table: Table, column: number, describe: (row: number) => string): Float64Array {
  const weights = numbersIn(table, column);
  const row = weights.findIndex((weight) => !(weight >= 0));
  if (row < 0) return weights;
  const cause = Number.isNaN(weights[row])
    ? 'has no weight'
    : `has the negative weight ${weights[row]}; use absolute values, or drop the edges below a threshold`;
  throw cellError(table, row, column, `the edge ${describe(row)} ${cause}`);
}

/** Reads an edge list. The node ids tell a first row of edges from a header. */
export function readEdges(file: SourceFile, isNode: (id: string) => boolean): NamedEdges {
  const isHeader: HeaderTest = (first) => !first.some(isNumber) && !first.slice(0, 2).every(isNode);
  const table = readTable(file, isHeader);
  if (table.header.length < 2 || (table.header.length === 2 && findColumn(table, ['weight']) !== undefined)) {
    throw new InputError(
      `${table.file}, line ${table.lines[0]}: an edge list needs two columns, source and target`,
    );
  }
  const ends = endColumns(table) ?? [0, 1];
  const [source, target] = ends.map((column) =>
    table.rows.map((cells, row) => {
      if (cells[column] === '') throw cellError(table, row, column, 'the edge has no node at this end');
      return cells[column].normalize();
    }),
  );

  const others = table.header.map((_, column) => column).filter((column) => !ends.includes(column));
  const isUnnamedWeight =
    others.length === 1 && table.header[others[0]] === 'column 3' && isNumericColumn(table, 2);
  const column = isUnnamedWeight
    ? 2
    : WEIGHT_NAMES.map((name) => findColumn(table, [name])).find(
        (found) => found !== undefined && others.includes(found),
      );
  const weight =
    column === undefined
      ? undefined
      : weightsIn(table, column, (row) => `${quote(source[row])} – ${quote(target[row])}`);
  const unused = others.filter((other) => other !== column).map((other) => table.header[other]);
  const warnings =
    unused.length > 0
      ? [`${table.file}: not used: ${quoteList(unused)}. Edge weights go in a column called "weight".`]
      : [];
  return { table, source, target, weight, warnings };
}
