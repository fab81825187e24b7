// Where the sites of a series lie, and which are neighbours.
import { counted, InputError, quote, quoteList } from '../errors';
import { buildGraph, type EdgeList, type Graph } from '../graph';
import { openSheet, type Inputs } from '../inputs';
import { positionsIn, readEdges } from '../network/edges';
import { graphOver, type Columns } from '../network/graph-over';
import { nearbyPairs } from '../network/nearby';
import { chooseIds, indexNodes, indexOf, readNodeSheet } from '../network/node-table';
import { coordinateColumns, type Positions } from '../network/positions';
import type { Sheet } from '../table/sheet';

export interface Sites {
  /** In a plane in which distances are nearly true, in any unit. */
  positions?: Positions;
  /** The user's, or else made from the positions. */
  graph?: Graph;
  /** Each direction of each edge that the user gave, with its weight. A list that never has both directions stands for both. */
  arcs?: EdgeList;
}

function arcsOf({ source, target, weight }: Record<keyof EdgeList, number[]>, size: number): EdgeList {
  const weights = new Map<number, number>();
  source.forEach(
    (from, edge) =>
      from !== target[edge] && weight[edge] > 0 && weights.set(from * size + target[edge], weight[edge]),
  );
  const reversed = (key: number): number => (key % size) * size + Math.floor(key / size);
  const listed = [...weights];
  if (!listed.some(([key]) => weights.has(reversed(key))))
    for (const [key, value] of listed) weights.set(reversed(key), value);
  const keys = [...weights.keys()].toSorted((a, b) => a - b);
  return {
    source: keys.map((key) => Math.floor(key / size)),
    target: keys.map((key) => key % size),
    weight: keys.map((key) => weights.get(key) ?? 1),
  };
}

async function readGraph(sheet: Sheet, columns: Columns): Promise<Sites> {
  const { names } = columns;
  const index = indexOf(names);
  const edges = await readEdges(sheet, { has: (id) => index.find(id) !== undefined, sample: names });
  const { graph, listed } = graphOver(columns, edges, sheet);
  const alone = names.filter((_, site) => graph.rowStart[site] === graph.rowStart[site + 1]);
  if (alone.length > 0)
    sheet.log.warnings.push(
      `${sheet.name}: no edge reaches ${counted(alone.length, 'site')} of ${columns.file}: ${quoteList(alone)}.`,
    );
  return { graph, arcs: arcsOf(listed, names.length) };
}

/** With a graph to fall back on, a site without a position is no reason to refuse. */
function readPositions(sheet: Sheet, { file, names }: Columns, hasGraph: boolean): Positions | undefined {
  const given = readNodeSheet(sheet);
  if (
    !sheet.outlines &&
    sheet.reading.layout !== 'coordinates' &&
    !coordinateColumns(given.header) &&
    given.header.length > 2
  )
    throw new InputError(
      `${sheet.name}: the sites need the columns x and y, or longitude and latitude; it has ${quoteList(given.header)}`,
    );
  const { table, index, idColumn } = indexNodes(given, chooseIds(given, names));
  const isInOrder = idColumn === undefined && index.ids.length === names.length;
  const rows = names.map((name, site) => (isInOrder ? site : index.find(name)));
  const lacking = names.filter((_, site) => rows[site] === undefined);
  if (lacking.length > 0) {
    const fault = `${sheet.name}: no position for ${counted(lacking.length, 'site')} of ${file}: ${quoteList(lacking)}`;
    if (!hasGraph) throw new InputError(`${fault}; its ids are like ${quote(index.ids[0])}`);
    sheet.log.warnings.push(`${fault}. So only the edges are used.`);
    return undefined;
  }
  const used = new Set(rows);
  const spare = index.ids.filter((_, row) => !used.has(row));
  if (spare.length > 0)
    sheet.log.warnings.push(
      `${sheet.name}: ${counted(spare.length, 'site')} left out, having no column in ${file}: ${quoteList(spare)}. Add an empty column to predict at one.`,
    );
  return positionsIn({ ...table, records: Uint32Array.from(rows, (row) => table.records[row ?? 0]) });
}

export async function readSites(inputs: Inputs, file: string, names: readonly string[]): Promise<Sites> {
  const columns = { file, names, noun: 'site' };
  const edgeSheet = await openSheet(inputs, 'edges', { isOptional: true });
  const linked = edgeSheet ? await readGraph(edgeSheet, columns) : {};
  if (!Object.hasOwn(inputs.files, 'sites')) return linked;
  const sheet = await openSheet(inputs, 'sites');
  const positions = readPositions(sheet, columns, linked.graph !== undefined);
  const graph =
    linked.graph ?? (positions && buildGraph(names.length, nearbyPairs(positions, sheet, 'site')).graph);
  return { ...linked, positions, graph };
}

/** A saved model has the network that it was trained on. A file of edges or of sites that is given takes its place. */
export function orAsSaved(given: Sites, saved: Sites): Sites {
  const { graph, arcs } = given.arcs || (given.graph && !saved.arcs) ? given : saved;
  return { graph, arcs, positions: given.positions ?? saved.positions };
}
