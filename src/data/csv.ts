import Papa from 'papaparse';

export type Cell = string | number;

export interface OutputTable {
  header: string[];
  rows: Cell[][];
}

/** Text that a spreadsheet would calculate. An id such as -5 is a plain number, and stays as it is. */
const FORMULA = /^(?![+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$)[=+\-@\t\r]/i;

export function isFormula(cell: Cell): boolean {
  return typeof cell === 'string' && FORMULA.test(cell);
}

const ROWS_IN_A_PART = 10_000;

type RowSource = { length: number; rowAt: (row: number) => Cell[] };

const sources = new WeakMap<OutputTable, RowSource>();

/** A table whose rows are made when they are asked for. It can be written as CSV without ever holding them all. */
export function lazyTable(header: string[], length: number, rowAt: RowSource['rowAt']): OutputTable {
  const table: OutputTable = {
    header,
    get rows() {
      return (table.rows = Array.from({ length }, (_, row) => rowAt(row)));
    },
    set rows(value) {
      sources.delete(table);
      Object.defineProperty(table, 'rows', { value, writable: true });
    },
  };
  sources.set(table, { length, rowAt });
  return table;
}

/** The rows one at a time, so that a lazy table stays so. */
export function rowsOf(table: OutputTable): RowSource {
  return sources.get(table) ?? { length: table.rows.length, rowAt: (row) => table.rows[row] };
}

function linesOf(rows: Cell[][]): string {
  const data = rows.map((row) => row.map((cell) => (Number.isNaN(cell) ? '' : cell)));
  return `${Papa.unparse(data, { newline: '\n', escapeFormulae: FORMULA })}\n`;
}

/** CSV text, some thousands of lines at a time. A NaN is an empty cell, and a formula gets a leading apostrophe. */
export function* csvParts(table: OutputTable): Generator<string, void, void> {
  const { length, rowAt } = rowsOf(table);
  yield linesOf([table.header]);
  for (let first = 0; first < length; first += ROWS_IN_A_PART)
    yield linesOf(
      Array.from({ length: Math.min(ROWS_IN_A_PART, length - first) }, (_, i) => rowAt(first + i)),
    );
}

export function writeCsv(table: OutputTable): string {
  return [...csvParts(table)].join('');
}
