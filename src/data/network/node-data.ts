import { InputError, quote, quoteList } from '../errors';
import type { Graph } from '../graph';
import type { Inputs } from '../inputs';
import { isEmptyColumn, isNumericColumn, measuredIn, type Column } from '../table/numbers';
import { dataColumns, findColumn, markUse, requireColumn, type Table } from '../table/table';
import { readNetwork } from './network';
import { assertNotIds } from './node-table';
import { coordinateColumns, type Outlines } from './positions';

const TARGET_NAMES = ['target', 'y', 'value'];

/** A graph with a number on some of its nodes. */
export interface NodeData {
  graph: Graph;
  ids: string[];
  target: Column;
  features: Column[];
  /** Where the file itself says how to draw the nodes. */
  outlines?: Outlines;
  warnings: string[];
}

export function namedTarget(table: Table, asked: string | undefined): number | undefined {
  if (asked !== undefined) return requireColumn(table, asked);
  // Beside an x, a y is a coordinate.
  return findColumn(
    table,
    TARGET_NAMES.filter((name) => name !== 'y' || findColumn(table, ['x']) === undefined),
  );
}

/** The first column of numbers that has something to predict; failing that, the first. Coordinates come last. */
function guessedTarget(table: Table, others: readonly number[], numeric: readonly number[]): number {
  const { name, log } = table.sheet;
  const axes = coordinateColumns(table.header);
  const plain = numeric.filter((column) => column !== axes?.x && column !== axes?.y);
  const hasGaps = (column: number): boolean => measuredIn(table, column, 'other').values.some(Number.isNaN);
  const column =
    plain.slice(0, 50).find(hasGaps) ??
    plain[0] ??
    others.find((other) => isEmptyColumn(table, other)) ??
    numeric[0];
  if (column === undefined)
    throw new InputError(`${name}: no column of numbers to predict; it has ${quoteList(table.header)}`);
  if (numeric.length > 1)
    log.warnings.push(`${name}: no target was named, so ${quote(table.header[column])} is predicted.`);
  return column;
}

/** Every column of numbers but the ids and the target is a feature. */
export async function readNodeData(inputs: Inputs, targetName?: string): Promise<NodeData> {
  const { graph, ids, nodes, outlines } = await readNetwork(inputs, (table) =>
    namedTarget(table, targetName),
  );
  const { table, idColumn } = nodes;
  const { name, log } = table.sheet;
  const others = dataColumns(table).filter((column) => column !== idColumn);
  const numeric = others.filter((column) => isNumericColumn(table, column));
  const target = namedTarget(table, targetName) ?? guessedTarget(table, others, numeric);
  assertNotIds(nodes, target);
  const features = numeric.filter((column) => column !== target);
  markUse(table, 'feature', features);
  markUse(table, 'target', [target]);

  const columnAt = (column: number): Column => {
    const measured = measuredIn(table, column, column === target ? 'target' : 'other');
    const values = new Float64Array(ids.length).fill(NaN);
    values.set(measured.values);
    return { ...measured, values };
  };
  const unused = others.filter((column) => column !== target && !numeric.includes(column));
  if (unused.length > 0)
    log.warnings.push(
      `${name}: not used, because features must be numbers: ${quoteList(unused.map((column) => table.header[column]))}.`,
    );
  return { graph, ids, target: columnAt(target), features: features.map(columnAt), outlines, warnings: [] };
}
