// Numbers as people and spreadsheets spell them.
const MISSING = new Set(
  ', na, n/a, n.a., #n/a, #na, #nv, nan, -nan, nat, null, none, missing, <na>, \\n, -, --, –, —, ?, ., ..'.split(
    ', ',
  ),
);
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const LONGEST_NUMBER = 400;

export type DecimalMark = '.' | ',';

const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?[1-9]\d{0,2}(,\d\d)*([,'’\s]\d{3})+(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

export function isMissing(cell: string): boolean {
  return cell.length < 8 && MISSING.has(cell.toLowerCase());
}

function plain(text: string): number | undefined {
  return PLAIN.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** The finite number that a cell spells. As in a spreadsheet, $1,200 is 1200, (5) is −5 and 45% is 0.45. */
export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  if (cell.length > LONGEST_NUMBER || !/\d/.test(cell)) return undefined;
  if (mark === '.' && PLAIN.test(cell)) return plain(cell);
  let text = cell
    .replace(/^[−–]/, '-')
    .replace(/^\((.*)\)$/, '-$1')
    .replace(/^([+-]?)\p{Sc}\s*|\s*\p{Sc}$/u, '$1')
    .replace(/(?<=\d)D(?=[+-]\d+$)/, 'e');
  const exponent = text.endsWith('%') ? 'e-2' : '';
  if (exponent) text = text.slice(0, -1).trimEnd();
  if (GROUPED[mark].test(text)) text = text.replaceAll(mark === '.' ? /[,'’\s]/g : /[.'’\s]/g, '');
  else if (mark === ',' && text.includes('.')) return undefined;
  return plain((mark === ',' ? text.replace(',', '.') : text) + exponent);
}

export function isNumber(cell: string): boolean {
  return (parseNumber(cell, '.') ?? parseNumber(cell, ',')) !== undefined;
}

/** The mark that more cells can only be read with. There is none if cells such as 1,234 fit both. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark | undefined {
  let lead = 0;
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    lead += Number(parseNumber(cell, '.') !== undefined) - Number(parseNumber(cell, ',') !== undefined);
  }
  if (lead === 0) return undefined;
  return lead > 0 ? '.' : ',';
}
