// A graph whose missing links are sought, and the pairs that the user asks about.
import { counted, InputError, MissingInput, quote, quoteList } from '../errors';
import type { Graph, Pairs } from '../graph';
import { openSheet, type Inputs } from '../inputs';
import type { Column } from '../table/numbers';
import type { Sheet } from '../table/sheet';
import { dataColumns, findColumn } from '../table/table';
import { readEdges } from './edges';
import { describeNodes, featuresOf, type Features } from './features';
import { graphOf, readNetwork, warnOfFormulae } from './network';
import { ID_NAMES, indexOf, readNodeSheet, type IdIndex } from './node-table';
import { readPairList } from './pair-list';
import type { Outlines } from './positions';
import { assertSameNodes, type SavedNodes } from './saved-nodes';

export interface AskedPairs extends Pairs {
  /** The ids as that file spells them. */
  names: string[];
  codes: Pairs;
}

export interface LinkedNodes {
  graph: Graph;
  ids: string[];
  features: Features;
  coordinates: Column[];
  outlines?: Outlines;
  pairs?: AskedPairs;
  /** So many of the last nodes are named only by the pairs. */
  strangers: number;
  warnings: string[];
}

type Nodes = Pick<LinkedNodes, 'graph' | 'features' | 'coordinates' | 'outlines'> & { index: IdIndex };

/** With no table of nodes to check against, a second spelling would silently split a node in two. */
function warnOfTwins(ids: readonly string[], { name, log }: Sheet): void {
  const byPlainForm = new Map<string, string>();
  for (const id of ids) {
    const plain = id.normalize('NFKC').toLowerCase().replace(/\.$/, '');
    const twin = byPlainForm.get(plain);
    if (twin !== undefined)
      return void log.warnings.push(
        `${name}: ids are text, so ${quote(twin)} and ${quote(id)} are different nodes.`,
      );
    byPlainForm.set(plain, id);
  }
}

/** A saved model's ids end with so many that only the pairs named. */
export type SavedLinkedNodes = SavedNodes & { strangers: number };

const graphIdsOf = (saved?: SavedLinkedNodes): string[] | undefined =>
  saved?.ids?.slice(0, saved.ids.length - saved.strangers);

async function fromEdgesAlone(inputs: Inputs, saved?: SavedLinkedNodes): Promise<Nodes> {
  const sheet = await openSheet(inputs, 'edges');
  if (saved?.codings.length)
    throw new MissingInput(
      `${sheet.name}: the saved model reads ${quoteList(saved.codings.map(({ title }) => title))}, so a file for the input "nodes" is needed too`,
    );
  const edges = await readEdges(sheet, { has: () => false, sample: [] });
  const names =
    typeof edges.names === 'number'
      ? Array.from({ length: edges.names }, (_, row) => String(row + (sheet.firstNumber ?? 0)))
      : edges.names;
  const index = indexOf(graphIdsOf(saved) ?? []);
  const nodeOf = Uint32Array.from(names, (id) => index.find(id) ?? index.add(id));
  const size = index.ids.length;
  assertSameNodes(sheet.name, index.ids, graphIdsOf(saved));
  warnOfFormulae(index.ids, sheet.log.warnings);
  warnOfTwins(index.ids, sheet);
  return {
    graph: graphOf(edges, sheet, nodeOf, size),
    index,
    features: featuresOf(size, []),
    coordinates: [],
  };
}

async function fromBothTables(inputs: Inputs, saved?: SavedLinkedNodes): Promise<Nodes> {
  const { graph, nodes, outlines } = await readNetwork(inputs, () => undefined);
  const { table, idColumn, index } = nodes;
  assertSameNodes(table.sheet.name, index.ids, graphIdsOf(saved));
  const columns = dataColumns(table).filter((column) => column !== idColumn);
  return { graph, index, outlines, ...describeNodes(table, columns, graph.size, saved?.codings) };
}

/** A node that only the pairs name joins the index. */
async function readAskedPairs(inputs: Inputs, index: IdIndex): Promise<AskedPairs | undefined> {
  if (!Object.hasOwn(inputs.files, 'pairs')) return undefined;
  const sheet = await openSheet(inputs, 'pairs');
  const { names, codes, placeOfName } = readPairList(sheet, (id) => index.find(id) !== undefined);
  const unknown = names.filter((id) => index.find(id) === undefined);
  if (unknown.length > 0) {
    const fault = `${placeOfName(unknown[0])}: ${quote(unknown[0])} is not a node of the graph`;
    if (unknown.length > names.length / 2)
      throw new InputError(
        `${fault}, whose ids are like ${quote(index.ids[0])}; most of this file’s ids are unknown`,
      );
    sheet.log.warnings.push(
      `${fault}. ${counted(unknown.length, 'unknown node')} scored as having no links and no features: ${quoteList(unknown)}.`,
    );
  }
  const nodeOf = names.map((id) => index.find(id) ?? index.add(id));
  const [source, target] = [codes.source, codes.target].map((ends) => ends.map((code) => nodeOf[code]));
  const loop = source.findIndex((node, i) => node === target[i]);
  if (loop >= 0)
    sheet.log.warnings.push(
      `${sheet.name}: ${quote(index.ids[source[loop]])} is paired with itself. Self-loops are not modelled, so such pairs get the probability 0.`,
    );
  return { source, target, names, codes };
}

/** Compressed rows, with empty ones added up to `size`. */
function padded<Rows extends { rowStart: Uint32Array }>(rows: Rows, size: number): Rows {
  const rowStart = new Uint32Array(size + 1).fill(rows.rowStart.at(-1) ?? 0);
  rowStart.set(rows.rowStart);
  return { ...rows, rowStart };
}

export async function readLinkedNodes(inputs: Inputs, saved?: SavedLinkedNodes): Promise<LinkedNodes> {
  const { edges, nodes } = inputs.files;
  const hasNodes =
    nodes !== undefined ||
    (edges !== undefined &&
      (await openSheet({ files: { edges }, logs: [] }, 'nodes', { isOptional: true })) !== undefined);
  const { index, graph, features, ...places } = await (hasNodes ? fromBothTables : fromEdgesAlone)(
    inputs,
    saved,
  );
  for (const id of saved?.ids?.slice(graph.size) ?? []) index.add(id);
  const pairs = await readAskedPairs(inputs, index);
  if (pairs) assertSameNodes(inputs.files.pairs.name, index.ids, saved?.ids);
  const size = index.ids.length;
  const strangers = size - graph.size;
  return {
    graph: { ...padded(graph, size), size },
    ids: index.ids,
    features: padded(features, size),
    ...(strangers > 0 ? { coordinates: [] } : places),
    pairs,
    strangers,
    warnings: [],
  };
}

/** Whether the table of nodes only lists their ids, so that it has no column to predict. */
export async function onlyListsNodes(inputs: Inputs): Promise<boolean> {
  const table = readNodeSheet(await openSheet(inputs, 'nodes'));
  return table.header.length === 1 && findColumn(table, [...ID_NAMES, 'name']) === 0;
}
