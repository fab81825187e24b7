// A graph over the columns of a table, such as its features or its sites.
import { counted, InputError, quoteList } from '../errors';
import type { EdgeList, Graph } from '../graph';
import type { Sheet } from '../table/sheet';
import { typedRange, range } from '../vectors';
import type { NamedEdges } from './named-edges';
import { graphOf } from './network';
import { indexOf } from './node-table';

export interface Columns {
  /** The table's file. */
  file: string;
  names: readonly string[];
  /** What a column is. */
  noun: string;
}

/** The column of each of the edges' names. */
function columnsNamed(
  { file, names: columns, noun }: Columns,
  edges: NamedEdges,
  sheet: Sheet,
): (number | undefined)[] {
  const { names } = edges;
  if (typeof names === 'number') {
    if (names === columns.length) return [...columns.keys()];
    throw new InputError(
      `${sheet.name}: its ${names} rows have no names, so they must match the ${noun}s of ${file}, which has ${columns.length}`,
    );
  }
  const index = indexOf(columns);
  const found = names.map((name) => index.find(name));
  const unknown = names.filter((_, code) => found[code] === undefined);
  if (unknown.length === names.length)
    throw new InputError(
      `${sheet.name}: it names no ${noun} of ${file}; it has ${quoteList(names, 3)}, and the ${noun}s are ${quoteList(columns, 3)}`,
    );
  if (unknown.length > 0)
    sheet.log.warnings.push(
      `${sheet.name}: the edges of ${counted(unknown.length, 'name')} that ${file} lacks are dropped: ${quoteList(unknown)}.`,
    );
  return found;
}

/** Edges of names that the table lacks are dropped, since a graph often covers more than was measured. `listed` keeps their directions. */
export function graphOver(
  columns: Columns,
  edges: NamedEdges,
  sheet: Sheet,
): { graph: Graph; listed: Record<keyof EdgeList, number[]> } {
  const found = columnsNamed(columns, edges, sheet);
  const kept = range(edges.source.length).filter(
    (edge) => found[edges.source[edge]] !== undefined && found[edges.target[edge]] !== undefined,
  );
  const [source, target] = [edges.source, edges.target].map((ends) =>
    kept.map((edge) => found[ends[edge]] ?? 0),
  );
  const weight = kept.map((edge) => edges.weight?.[edge] ?? 1);
  const size = columns.names.length;
  const graph = graphOf(
    { ...edges, source, target, weight: Float64Array.from(weight) },
    sheet,
    typedRange(size),
    size,
  );
  return { graph, listed: { source, target, weight } };
}
