// Joins edges to a table of nodes. Every task on a graph starts from this.
import { isFormula } from '../csv';
import { counted, InputError, quote, quoteList } from '../errors';
import { buildGraph, type Graph } from '../graph';
import { openSheet, type Inputs } from '../inputs';
import type { Sheet } from '../table/sheet';
import type { Table } from '../table/table';
import { readEdges } from './edges';
import type { NamedEdges } from './named-edges';
import {
  chooseIds,
  idCandidates,
  idsIn,
  indexNodes,
  indexOf,
  readNodeSheet,
  type NodeTable,
} from './node-table';
import type { Outlines } from './positions';

export interface Network {
  graph: Graph;
  /** The rows of the node table in order, and then the nodes that only the edges name. */
  ids: string[];
  nodes: NodeTable;
  outlines?: Outlines;
}

/** Rows without names go by number where the ids are such numbers, and otherwise in the order of the node table. */
function namesOfRows(count: number, edges: Sheet, { table, index: { ids } }: NodeTable): string[] {
  const numbers = ids.map((id) => (/^(0|[1-9]\d*)(\.0+)?$/.test(id) ? Number(id) : NaN));
  const fitting = [0, 1].filter((first) =>
    numbers.every((number) => number >= first && number < first + count),
  );
  const first = fitting.length > 1 ? edges.firstNumber : fitting[0];
  const isOwnRows = edges.outlines !== undefined || edges.log.guesses.layout === 'coordinates';
  if (first !== undefined && !(isOwnRows && ids.length === count))
    return Array.from({ length: count }, (_, row) => String(row + first));
  if (ids.length !== count)
    throw new InputError(
      `${edges.name}: its ${count} rows have no names, so they must match the rows of ${table.sheet.name}, which has ${ids.length}`,
    );
  if (edges.name !== table.sheet.name)
    edges.log.notes.push(`Its rows are matched to those of ${table.sheet.name} in order.`);
  return [...ids];
}

function joined(edges: NamedEdges, sheet: Sheet, nodes: NodeTable): Graph {
  const { index, table } = nodes;
  const { name, log } = sheet;
  const listed = index.ids.length;
  const names = typeof edges.names === 'number' ? namesOfRows(edges.names, sheet, nodes) : edges.names;
  const nodeOf = Uint32Array.from(names, (id) => index.find(id) ?? index.add(id));
  const added = index.ids.slice(listed);
  if (!nodeOf.some((node) => node < listed))
    throw new InputError(
      `${edges.describe(0).replace(/(, column .*)?: the edge.*/s, '')}: neither ${quote(names[0] ?? '')} nor any other node is an id in ${table.sheet.name}, which starts with ${quote(index.ids[0])}`,
    );
  if (added.length > 0) {
    const plain = (id: string): string => id.toLowerCase().replace(/^0+/, '');
    const twin = index.ids.slice(0, listed).find((id) => plain(id) === plain(added[0]));
    const hint = twin === undefined ? '' : ` Ids are text, so ${quote(added[0])} is not ${quote(twin)}.`;
    log.warnings.push(
      `${name}: ${counted(added.length, 'node')} not in ${table.sheet.name} will be predicted too: ${quoteList(added, 3)}.${hint}`,
    );
  }
  return graphOf(edges, sheet, nodeOf, index.ids.length);
}

/** `nodeOf` gives the node of each of the edges' names. What is dropped or merged goes in the sheet's log. */
export function graphOf(edges: NamedEdges, { name, log }: Sheet, nodeOf: Uint32Array, size: number): Graph {
  const [source, target] = [edges.source, edges.target].map((codes) => {
    const ends = codes instanceof Uint32Array ? codes : Uint32Array.from(codes);
    for (let edge = 0; edge < ends.length; edge++) ends[edge] = nodeOf[ends[edge]];
    return ends;
  });
  const { graph, selfLoops, repeats, conflicts } = buildGraph(size, { source, target, weight: edges.weight });
  if (graph.neighbour.length === 0)
    throw new InputError(`${name}: no edge joins two different nodes with a weight above 0`);
  if (selfLoops > 0) log.warnings.push(`${name}: ${counted(selfLoops, 'self-loop')} dropped.`);
  if (repeats > 0 && log.guesses.layout === 'list')
    log.notes.push(`${counted(repeats, 'repeated or reversed edge')} merged.`);
  if (conflicts > 0)
    log.warnings.push(
      `${name}: ${counted(conflicts, 'pair')} listed with different weights got their mean weight.`,
    );
  return graph;
}

export function warnOfFormulae(ids: readonly string[], warnings: string[]): void {
  const formula = ids.find(isFormula);
  if (formula)
    warnings.push(
      `Ids that a spreadsheet would run, such as ${quote(formula)}, get a leading apostrophe in CSV files.`,
    );
}

/** `targetOf` gives a column that must not be taken for the ids. */
export async function readNetwork(
  inputs: Inputs,
  targetOf: (table: Table) => number | undefined,
): Promise<Network> {
  const nodeSheet = await openSheet(inputs, 'nodes');
  const table = readNodeSheet(nodeSheet);
  const target = targetOf(table);
  const candidates = idCandidates(table, target);
  const named =
    candidates.length > 1
      ? candidates.filter((column, i) => i === 0 || column !== undefined).slice(0, 3)
      : [];
  const sure = candidates.length === 1 ? indexNodes(table, candidates[0]) : undefined;
  // Until the edges say which column holds the ids, those of the likeliest few all count as known.
  const index = sure?.index ?? indexOf(named.flatMap((column) => idsIn(table, column)));

  const edgeSheet = (await openSheet(inputs, 'edges', { isOptional: true })) ?? nodeSheet;
  const own = edgeSheet === nodeSheet ? (sure ?? indexNodes(table, candidates[0])) : undefined;
  const edges = await readEdges(edgeSheet, {
    has: (id) => index.find(id) !== undefined,
    sample: index.ids,
    table: own?.table,
  });
  const nodes =
    sure ??
    own ??
    indexNodes(table, chooseIds(table, typeof edges.names === 'number' ? undefined : edges.names, target));
  const graph = joined(edges, edgeSheet, nodes);

  const { ids } = nodes.index;
  const { warnings } = nodeSheet.log;
  const isolated = ids.filter((_, node) => graph.rowStart[node] === graph.rowStart[node + 1]);
  if (isolated.length > 0)
    warnings.push(
      `${counted(isolated.length, 'isolated node')} (no edges) kept, starting with ${quote(isolated[0])}.`,
    );
  warnOfFormulae(ids, warnings);
  return { graph, ids, nodes, outlines: outlinesOf(nodes, nodeSheet, edgeSheet, edges) };
}

function outlinesOf(
  { table, index }: NodeTable,
  nodeSheet: Sheet,
  edgeSheet: Sheet,
  { names }: NamedEdges,
): Outlines | undefined {
  const given = nodeSheet.outlines ?? edgeSheet.outlines;
  if (!given) return undefined;
  const shapes: Outlines['shapes'] = index.ids.map(() => []);
  if (nodeSheet.outlines) table.records.forEach((record, node) => (shapes[node] = given.shapes[record]));
  else
    given.shapes.forEach(
      (shape, row) => (shapes[typeof names === 'number' ? row : (index.find(names[row]) ?? row)] = shape),
    );
  return shapes.every((shape) => shape.length > 0) ? { ...given, shapes } : undefined;
}
