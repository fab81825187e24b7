// Cells as a file holds them, before anything is known about headers or types.

/** Text, or a number where the format says that it is one. An empty cell is ''. */
export type GridCell = string | number;

/** The distinct texts of some columns, and for each column the index of every record's text. */
export interface Labels {
  texts: string[];
  codes: Uint32Array[];
}

export interface Grid {
  /** How many records it has. */
  readonly size: number;
  width(record: number): number;
  /** Where a person finds the record in the file, from 1. */
  line(record: number): number;
  cell(record: number, column: number): GridCell;
  /** The cell's number if it needs no more than a decimal point to be read, and otherwise NaN. */
  plainNumber(record: number, column: number): number;
  /** Whether the record surely holds data, unlike a comment, an empty row or a repeat of the record `header`. */
  isPlainly?(record: number, header: number): boolean;
  labels?(records: Uint32Array, columns: readonly number[]): Labels;
}

export function recordOf(grid: Grid, record: number): string[] {
  return Array.from({ length: grid.width(record) }, (_, column) => String(grid.cell(record, column)));
}

export const filledCount = (cells: readonly string[]): number => cells.filter(Boolean).length;

/** The most common of some widths; the larger of two that tie. */
export function usualWidth(widths: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const width of widths) counts.set(width, (counts.get(width) ?? 0) + 1);
  return [...counts].toSorted((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** Any value that a parser gives, as a cell. */
export function toCell(value: unknown): GridCell {
  if (typeof value === 'number')
    return Number.isFinite(value) ? value : Number.isNaN(value) ? '' : `${value}`;
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (value === null || value === undefined) return '';
  if (value instanceof Date)
    return (
      value
        .toJSON()
        ?.replace(/(T00:00:00)?(\.000)?Z$/, '')
        .replace('T', ' ') ?? ''
    );
  return JSON.stringify(value, (_, inner: unknown) => (typeof inner === 'bigint' ? String(inner) : inner));
}

export function gridOf(
  size: number,
  width: number,
  valueAt: (record: number, column: number) => unknown,
  line = (record: number): number => record + 1,
): Grid {
  const cell = (record: number, column: number): GridCell =>
    column < width ? toCell(valueAt(record, column)) : '';
  return {
    size,
    width: () => width,
    line,
    cell,
    plainNumber: (record, column) => {
      const value = cell(record, column);
      return typeof value === 'number' ? value : NaN;
    },
  };
}

export function gridOfRows(rows: readonly (readonly unknown[])[]): Grid {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  return gridOf(rows.length, width, (record, column) => rows[record][column]);
}

export function labelsOf(grid: Grid, records: Uint32Array, columns: readonly number[]): Labels {
  if (grid.labels) return grid.labels(records, columns);
  const index = new Map<GridCell, number>();
  const codes = columns.map((column) =>
    records.map((record) => {
      const cell = grid.cell(record, column);
      if (!index.has(cell)) index.set(cell, index.size);
      return index.get(cell) ?? 0;
    }),
  );
  return { texts: Array.from(index.keys(), String), codes };
}
