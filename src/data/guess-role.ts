import { endColumns } from './edge-table';
import type { SourceFile } from './source-file';
import { findColumn, readTable } from './table';
import { TIME_NAMES } from './time';

const HEAD_BYTES = 1 << 16;

/** Above 0 if a file looks like an edge list, and below if like a table of nodes. Only its start is read. */
export function edgeListScore({ name, bytes }: SourceFile): number {
  const byName = Number(/edge|link|adj/i.test(name)) - Number(/node|vert|value|target/i.test(name));
  try {
    const table = readTable({ name, bytes: bytes.subarray(0, HEAD_BYTES) });
    if (findColumn(table, ['id', 'node', 'node_id']) !== undefined && !endColumns(table)) return byName - 4;
    const firsts = new Set(table.rows.map(([first]) => first));
    const seconds = table.rows.filter(([, second]) => firsts.has(second)).length;
    return (
      byName +
      (endColumns(table) ? 4 : 0) +
      (firsts.size < table.rows.length || seconds > table.rows.length / 2 ? 2 : -2)
    );
  } catch {
    // The full read reports what is wrong with it.
    return byName;
  }
}

/** Whether a table has a time column, and nothing that names nodes or edges. */
export function looksLikeSeries({ name, bytes }: SourceFile): boolean {
  try {
    const table = readTable({ name, bytes: bytes.subarray(0, HEAD_BYTES) });
    return (
      findColumn(table, TIME_NAMES) !== undefined &&
      findColumn(table, ['id', 'node', 'node_id']) === undefined &&
      !endColumns(table)
    );
  } catch {
    return false;
  }
}
