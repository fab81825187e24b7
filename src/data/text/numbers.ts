const MISSING = new Set(['', 'na', 'n/a', '#n/a', 'nan', 'null', 'none', '<na>', '\\n', '-', '?', '.']);
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export type DecimalMark = '.' | ',';

const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

export function isMissing(cell: string): boolean {
  return MISSING.has(cell.toLowerCase());
}

/** The finite number that a cell spells, with or without thousands separators. */
export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  if (mark === '.' && PLAIN.test(cell)) return Number.isFinite(Number(cell)) ? Number(cell) : undefined;
  let text = cell.replace('−', '-');
  if (GROUPED[mark].test(text)) text = text.replaceAll(mark === '.' ? /[,'’\s]/g : /[.'’\s]/g, '');
  else if (mark === ',' && text.includes('.')) return undefined;
  if (mark === ',') text = text.replace(',', '.');
  return PLAIN.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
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
