// Telling SMILES from other text, without a parser.
import { SEPARATORS } from '../reading';
import { gridOf, recordOf } from '../table/grid';
import { isValue, type HeaderTest } from '../table/header';
import type { Sheet } from '../table/sheet';
import { dataColumns, sampleIn, type Table } from '../table/table';

const ATOM = String.raw`\[[^\]\s]+\]|Br|Cl|[BCNOPSFIbcnops*]`;
const SMILES = new RegExp(String.raw`^(?:${ATOM})(?:${ATOM}|[\d%()=#:/\\.-])*$`);
const HEADING = /smiles|^smi$/i;
const MOST_SEARCHED = 100;

/** Ring closures come in pairs, which rules out ids such as N12. */
function looksLikeSmiles(text: string): boolean {
  if (!SMILES.test(text)) return false;
  const closures = text.replaceAll(/\[[^\]]*\]/g, '').match(/%\d\d|\d/g) ?? [];
  return closures.every((label) => closures.filter((other) => other === label).length % 2 === 0);
}

function shareOfSmiles(cells: readonly string[]): number {
  const filled = cells.filter(Boolean);
  return filled.filter((cell) => looksLikeSmiles(cell.split(' ')[0])).length / (filled.length || 1);
}

/** A heading such as No is valid SMILES too, so only the cells above SMILES count. */
export const isMoleculeHeader: HeaderTest = (first, rest) => {
  const isAboveSmiles = (column: number): boolean =>
    rest.length === 0 || shareOfSmiles(rest.map((cells) => cells[column] ?? '')) > 0.5;
  const isMolecule = (cell: string, column: number): boolean =>
    looksLikeSmiles(cell) && isAboveSmiles(column);
  return first.some((cell) => HEADING.test(cell)) || !(first.some(isMolecule) || first.some(isValue));
};

/** The column that is called so, or else the one that looks most like it. */
export function smilesColumn(table: Table, leastShare: number): number | undefined {
  const scored = dataColumns(table)
    .filter((column) => column < MOST_SEARCHED || HEADING.test(table.header[column]))
    .map((column) => ({
      column,
      score: shareOfSmiles(sampleIn(table, column, 200)) + Number(HEADING.test(table.header[column])),
    }));
  return scored.toSorted((a, b) => b.score - a.score).find(({ score }) => score >= leastShare)?.column;
}

/** Codes such as CO and NO are SMILES too, so a column without the name must show branches, bonds or rings. */
export function holdsSmiles(table: Table): boolean {
  const column = smilesColumn(table, 0.8);
  return (
    column !== undefined &&
    (HEADING.test(table.header[column]) ||
      sampleIn(table, column, 200).some((cell) => /[(=#]|c1|CCC/.test(cell)))
  );
}

/** In a SMILES list, all that follows the first space is the name, commas and spaces too. Any other sheet stays as it is. */
export function withListAsTable(sheet: Sheet): Sheet {
  const { grid, separator, reading } = sheet;
  if (separator === undefined || separator === 'tab' || (reading.separator ?? 'none') !== 'none')
    return sheet;
  const isListed = ({ text }: { text: string }): boolean => text !== '' && !/^(#|smiles\b)/i.test(text);
  const linesUpTo = (count: number): { line: number; text: string; cells: string[] }[] =>
    Array.from({ length: Math.min(count, grid.size) }, (_, record) => {
      const cells = recordOf(grid, record);
      return { line: grid.line(record), cells, text: cells.join(SEPARATORS[separator]) };
    }).filter(isListed);
  const sample = linesUpTo(200);
  const hasValues =
    separator === 'space' &&
    sample.every(({ cells }) => cells.length <= sample[0].cells.length) &&
    sample.filter(({ cells }) => cells.slice(1).some(isValue)).length > sample.length / 2;
  if (hasValues || shareOfSmiles(sample.map(({ text }) => text)) < 0.5) return sheet;
  const lines = linesUpTo(grid.size);
  const rows = lines.map(({ text }) => /^(\S*)\s*(.*)$/s.exec(text)?.slice(1) ?? []);
  return {
    ...sheet,
    format: 'a list of SMILES',
    separator: undefined,
    lacksLastLineEnding: false,
    header: ['smiles', 'name'],
    grid: gridOf(
      rows.length,
      2,
      (row, column) => rows[row][column],
      (row) => lines[row].line,
    ),
  };
}
