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

/** CSV text. A NaN is an empty cell, and a formula gets a leading apostrophe. */
export function writeCsv({ header, rows }: OutputTable): string {
  const data = rows.map((row) => row.map((cell) => (Number.isNaN(cell) ? '' : cell)));
  return `${Papa.unparse([header, ...data], { newline: '\n', escapeFormulae: FORMULA })}\n`;
}
