// A graph with a class on some of its nodes.
import { InputError, quote, quoteList } from '../errors';
import type { Graph } from '../graph';
import { openSheet, type Inputs } from '../inputs';
import { hasGaps, isGap, isNumericColumn, type Column } from '../table/numbers';
import {
  cellError,
  columnNamed,
  dataColumns,
  findColumn,
  markUse,
  sampleIn,
  textsIn,
  type Table,
} from '../table/table';
import { parseNumber } from '../text/numbers';
import { describeNodes, type Features } from './features';
import { readNetwork } from './network';
import { namedTarget } from './node-data';
import { assertNotIds, readNodeSheet } from './node-table';
import type { Outlines } from './positions';
import { assertSameNodes, type SavedNodes } from './saved-nodes';

const MOST_CLASSES = 100;
const CLASS_NAMES = ['class', 'label', 'labels', 'node_labels', 'category', 'subject', 'group', 'community'];

export interface LabelledNodes {
  graph: Graph;
  ids: string[];
  /** The name of the column of classes. */
  target: string;
  classes: string[];
  /** An index into `classes`, or −1 where the cell is empty. */
  labels: Int32Array;
  features: Features;
  /** Where the file itself says how to draw the nodes. */
  coordinates: Column[];
  outlines?: Outlines;
  warnings: string[];
}

/** Whether a column's cells repeat a few values. */
function holdsClasses(table: Table, column: number): boolean {
  const filled = sampleIn(table, column).filter((cell) => !isGap(table, cell));
  const kinds = new Set(filled).size;
  return kinds > 0 && kinds <= MOST_CLASSES && kinds < 0.8 * filled.length;
}

/** Drawing programs call a node's name its label, so that word counts only where the cells repeat. */
function namedClasses(table: Table, asked: string | undefined): number | undefined {
  const named = CLASS_NAMES.map((name) => findColumn(table, [name])).filter((column) => column !== undefined);
  const classes = named.filter((column) => holdsClasses(table, column));
  return namedTarget(table, asked) ?? classes.find((column) => hasGaps(table, column)) ?? classes.at(0);
}

/** Text before numbers, and a column with something to predict before a full one. */
function likelyClasses(table: Table, columns: readonly number[]): number | undefined {
  const texts = columns.filter((column) => !isNumericColumn(table, column) && holdsClasses(table, column));
  const withGaps = (column: number): boolean => hasGaps(table, column) && holdsClasses(table, column);
  return (
    texts.find(withGaps) ??
    columns.find(withGaps) ??
    texts.at(0) ??
    columns.findLast((column) => holdsClasses(table, column))
  );
}

/** Whether the column to predict holds classes, and not amounts. */
export async function asksForClasses(inputs: Inputs, targetName?: string): Promise<boolean> {
  const table = readNodeSheet(await openSheet(inputs, 'nodes'));
  const named = namedTarget(table, targetName);
  if (named !== undefined)
    return (
      (!isNumericColumn(table, named) || findColumn(table, CLASS_NAMES) === named) &&
      holdsClasses(table, named)
    );
  const columns = dataColumns(table);
  const column =
    namedClasses(table, undefined) ??
    likelyClasses(
      table,
      columns.filter((one) => !isNumericColumn(table, one)),
    );
  if (column === undefined) return false;
  if (hasGaps(table, column)) return true;
  const amounts = columns.slice(1).filter((one) => one !== column && isNumericColumn(table, one));
  return (
    amounts.length === 0 ||
    (column === namedClasses(table, undefined) && !amounts.some((one) => hasGaps(table, one)))
  );
}

/** Spellings that differ only in case, or as 1 and 1.0 do, are one class. */
const keyOf = (cell: string): string => String(parseNumber(cell, '.') ?? cell.normalize().toLowerCase());

/** The column may be empty, or absent. */
function savedClassesIn(
  table: Table,
  column: number | undefined,
  size: number,
  classes: string[],
): Int32Array {
  const labels = new Int32Array(size).fill(-1);
  if (column === undefined) return labels;
  const labelOf = new Map(classes.map((name, label) => [keyOf(name), label]));
  textsIn(table, column).forEach((cell, row) => {
    labels[row] = labelOf.get(keyOf(cell)) ?? -1;
    if (labels[row] < 0 && !isGap(table, cell))
      throw cellError(
        table,
        row,
        column,
        `the saved model has no class ${quote(cell)}; it has ${quoteList(classes)}`,
      );
  });
  return labels;
}

/** A class is named by its first spelling. */
function classesIn(table: Table, column: number, size: number): Pick<LabelledNodes, 'classes' | 'labels'> {
  const { name, log } = table.sheet;
  const place = `${name}, column ${quote(table.header[column])}`;
  const cells = textsIn(table, column);
  const hasBlanks = cells.includes('');
  // Where empty cells mark the gaps, "None" is a class.
  const isEmpty = (cell: string): boolean => isGap(table, cell) && !(hasBlanks && /^none$/i.test(cell));
  const spelled = [...new Set(cells)].filter((cell) => !isEmpty(cell));
  const names = new Map(spelled.toReversed().map((cell) => [keyOf(cell), cell]));
  if (names.size > MOST_CLASSES)
    throw new InputError(
      `${place}: ${names.size} different values, and the limit is ${MOST_CLASSES} classes; if they are amounts, use a method of node-regression`,
    );
  const other = spelled.find((cell) => names.get(keyOf(cell)) !== cell);
  if (other)
    log.warnings.push(
      `${place}: ${quote(other)} is read as the class ${quote(names.get(keyOf(other)) ?? '')}.`,
    );
  if (names.has('-1') && names.has('0') && !cells.some(isEmpty))
    log.warnings.push(`${place}: −1 is read as a class; if it marks a gap, set it as the missing marker.`);

  const keys = [...names.keys()].toSorted(new Intl.Collator('en', { numeric: true }).compare);
  const labels = new Int32Array(size).fill(-1);
  const labelOf = new Map(spelled.map((cell) => [cell, keys.indexOf(keyOf(cell))]));
  cells.forEach((cell, row) => (labels[row] = labelOf.get(cell) ?? -1));
  const classes = keys.map((key) => names.get(key) ?? key);
  if (classes.length < 2)
    throw new InputError(
      `${place}: ${classes.length === 0 ? 'no node has a class' : `every known node is ${quote(classes[0])}`}, and at least 2 classes are needed`,
    );
  const single = classes.filter((_, label) => labels.indexOf(label) === labels.lastIndexOf(label));
  if (single.length > 0)
    log.warnings.push(
      `${place}: only one example of ${quoteList(single)}. A lone example is kept for training, so the scores do not test ${single.length > 1 ? 'those classes' : 'that class'}.`,
    );
  return { classes, labels };
}

/** Every column but the ids, the classes and the layout is a feature. */
export async function readLabelledNodes(inputs: Inputs, targetName?: string): Promise<LabelledNodes> {
  const { graph, ids, nodes, outlines } = await readNetwork(inputs, (table) =>
    namedClasses(table, targetName),
  );
  const { table, idColumn } = nodes;
  const { name, log } = table.sheet;
  const others = dataColumns(table).filter((column) => column !== idColumn);
  const named = namedClasses(table, targetName);
  const target = named ?? likelyClasses(table, others) ?? others.at(0);
  if (target === undefined)
    throw new InputError(`${name}: no column of classes; it has ${quoteList(table.header)}`);
  assertNotIds(nodes, target);
  if (named === undefined && others.length > 1)
    log.warnings.push(`${name}: no target was named, so ${quote(table.header[target])} is predicted.`);
  markUse(table, 'target', [target]);
  const classes = classesIn(table, target, ids.length);

  const { features, coordinates } = describeNodes(
    table,
    others.filter((column) => column !== target),
    ids.length,
  );
  return {
    graph,
    ids,
    target: table.header[target],
    ...classes,
    features,
    coordinates,
    outlines,
    warnings: [],
  };
}

/** With the classes and the features of a saved model. */
export async function readNodesFor(
  inputs: Inputs,
  target: string,
  { classes, codings, ids: savedIds }: SavedNodes & { classes: string[] },
): Promise<LabelledNodes> {
  const { graph, ids, nodes, outlines } = await readNetwork(inputs, (table) => columnNamed(table, target));
  const { table, idColumn } = nodes;
  assertSameNodes(table.sheet.name, ids, savedIds);
  const column = columnNamed(table, target);
  markUse(table, 'target', [column]);
  const labels = savedClassesIn(table, column, ids.length, classes);
  const others = dataColumns(table).filter((other) => other !== idColumn && other !== column);
  return {
    graph,
    ids,
    target,
    classes,
    labels,
    ...describeNodes(table, others, ids.length, codings),
    outlines,
    warnings: [],
  };
}
