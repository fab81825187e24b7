import { readEdges } from './edge-table';
import { counted, InputError, quote, quoteList } from './errors';
import { buildGraph, type Graph } from './graph';
import type { SourceFile } from './source-file';
import {
  cellError,
  findColumn,
  hasNoNumber,
  isNumericColumn,
  numbersIn,
  readTable,
  requireColumn,
  type HeaderTest,
  type Table,
} from './table';
import { isNumber } from './text/numbers';

const ID_NAMES = ['id', 'node', 'node_id', 'name', 'label'];
const TARGET_NAMES = ['target', 'y', 'value'];

export interface Column {
  name: string;
  /** One for each node; NaN where it is missing. */
  values: Float64Array;
}

/** A graph with a number on some of its nodes. */
export interface NodeData {
  graph: Graph;
  ids: string[];
  target: Column;
  features: Column[];
  warnings: string[];
}

/** A header may hold numbers, such as years, if it has text above a column of numbers or names the ids. */
const isNodeHeader: HeaderTest = (first, rest) =>
  first.some(isNumber)
    ? ID_NAMES.includes(first[0].toLowerCase()) ||
      (!isNumber(first[0]) && rest.every((cells) => isNumber(cells[0])))
    : hasNoNumber(first, rest) && first.slice(1).some((cell) => !/^(na|nan|null)?$/i.test(cell));

export function readNodeTable(file: SourceFile): Table {
  return readTable(file, isNodeHeader);
}

function idColumnOf(table: Table): number {
  const named = findColumn(table, ID_NAMES.slice(0, 3));
  return named ?? (isNumericColumn(table, 0) ? findColumn(table, ['name']) : undefined) ?? 0;
}

/** The columns that could be predicted, the likeliest first. */
export function targetCandidates(table: Table): string[] {
  const idColumn = idColumnOf(table);
  const numeric = table.header
    .map((_, column) => column)
    .filter((column) => column !== idColumn && isNumericColumn(table, column));
  // Beside an x, a y is a coordinate.
  const named = findColumn(
    table,
    TARGET_NAMES.filter((name) => name !== 'y' || findColumn(table, ['x']) === undefined),
  );
  const columns =
    named === undefined || named === idColumn
      ? numeric
      : [named, ...numeric.filter((column) => column !== named)];
  return columns.map((column) => table.header[column]);
}

function indexIds(table: Table, column: number): Map<string, number> {
  const index = new Map<string, number>();
  table.rows.forEach((cells, row) => {
    const id = cells[column].normalize();
    const earlier = index.get(id);
    if (id === '') throw cellError(table, row, column, 'the node has no id');
    if (earlier !== undefined)
      throw cellError(table, row, column, `the id ${quote(id)} is also on line ${table.lines[earlier]}`);
    index.set(id, row);
  });
  return index;
}

function chooseTarget(table: Table, asked: string | undefined, warnings: string[]): number {
  if (asked !== undefined) return requireColumn(table, asked);
  const candidates = targetCandidates(table);
  if (candidates.length === 0)
    throw new InputError(`${table.file}: no column of numbers to predict; it has ${quoteList(table.header)}`);
  if (candidates.length > 1 && candidates[0].toLowerCase() !== 'target') {
    warnings.push(`${table.file}: no target was named, so ${quote(candidates[0])} is predicted.`);
  }
  return requireColumn(table, candidates[0]);
}

/** Joins an edge list to a table of nodes by id. Every other column of numbers is a feature. */
export function readNodeData(files: { edges: SourceFile; nodes: SourceFile }, targetName?: string): NodeData {
  const warnings: string[] = [];
  const table = readNodeTable(files.nodes);
  const idColumn = idColumnOf(table);
  const targetColumn = chooseTarget(table, targetName, warnings);
  if (targetColumn === idColumn)
    throw new InputError(
      `${table.file}: column ${quote(table.header[idColumn])} holds the ids, so it cannot be the target`,
    );
  const index = indexIds(table, idColumn);
  const ids = table.rows.map((cells) => cells[idColumn]);

  const edges = readEdges(files.edges, (id) => index.has(id.normalize()));
  warnings.push(...edges.warnings);
  if (![edges.source, edges.target].some((ends) => ends.some((id) => index.has(id)))) {
    throw new InputError(
      `${edges.table.file}, line ${edges.table.lines[0]}: neither ${quote(edges.source[0])} nor any other node is an id in ${table.file}, which starts with ${quote(ids[0])}`,
    );
  }
  const nodeOf = (id: string): number => {
    if (!index.has(id)) index.set(id, ids.push(id) - 1);
    return index.get(id) ?? 0;
  };
  const [source, target] = [edges.source.map(nodeOf), edges.target.map(nodeOf)];
  const added = ids.slice(table.rows.length);
  if (added.length > 0)
    warnings.push(
      `${edges.table.file}: ${counted(added.length, 'node')} not in ${table.file} will be predicted too: ${quoteList(added, 3)}.`,
    );

  const { graph, selfLoops, conflicts } = buildGraph(ids.length, { source, target, weight: edges.weight });
  if (graph.neighbour.length === 0)
    throw new InputError(`${edges.table.file}: no edge joins two different nodes with a weight above 0`);
  if (selfLoops > 0) warnings.push(`${edges.table.file}: ${counted(selfLoops, 'self-loop')} dropped.`);
  if (conflicts > 0)
    warnings.push(
      `${edges.table.file}: ${counted(conflicts, 'pair')} listed with different weights got their mean weight.`,
    );

  const columnAt = (column: number): Column => {
    const values = new Float64Array(ids.length).fill(NaN);
    values.set(numbersIn(table, column));
    return { name: table.header[column], values };
  };
  const others = table.header
    .map((_, column) => column)
    .filter((column) => column !== idColumn && column !== targetColumn);
  const numeric = others.filter((column) => isNumericColumn(table, column));
  const unused = others.filter((column) => !numeric.includes(column)).map((column) => table.header[column]);
  if (unused.length > 0)
    warnings.push(`${table.file}: not used, because features must be numbers: ${quoteList(unused)}.`);
  return { graph, ids, target: columnAt(targetColumn), features: numeric.map(columnAt), warnings };
}
