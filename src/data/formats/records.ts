// Records with named fields, as JSON and the graph formats hold them, seen as a table.
import { assertAtMost, MOST_CELLS, MOST_COLUMNS } from '../limits';
import { gridOf } from '../table/grid';
import type { Content } from '../table/sheet';

export type Fields = Map<string, unknown>;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function recordsContent(
  place: string,
  format: string,
  records: readonly Fields[],
  lines?: readonly number[],
): Content {
  const names = new Set<string>();
  for (const fields of records) for (const name of fields.keys()) names.add(name);
  const header = [...names];
  assertAtMost(place, header.length, MOST_COLUMNS, 'columns');
  assertAtMost(place, header.length * records.length, MOST_CELLS, 'cells');
  const valueAt = (record: number, column: number): unknown => records[record].get(header[column]);
  const grid = gridOf(records.length, header.length, valueAt, lines && ((record) => lines[record]));
  return { format, header, grid, unit: lines ? 'line' : 'record' };
}

/** In a graph format, an edge without a weight has weight 1. */
export function withUnitWeights(edges: readonly Fields[]): readonly Fields[] {
  const names = new Set(
    edges.flatMap((fields) => [...fields.keys()].filter((name) => /^weight$/i.test(name))),
  );
  for (const name of names) for (const fields of edges) if (!fields.has(name)) fields.set(name, 1);
  return edges;
}
