// Finds the table in a grid: its header and its rows, among titles, comments, units, totals and footnotes.
import { counted, InputError, quote } from '../errors';
import { decimalMarkOf, parseNumber } from '../text/numbers';
import { typedRange } from '../vectors';
import { findHeader, isComment } from './find-header';
import { filledCount, recordOf, type Grid } from './grid';
import { isValue, isWord, type HeaderTest } from './header';
import type { Sheet } from './sheet';

export interface Frame {
  /** An empty name for each column where there is no header. */
  header: string[];
  records: Uint32Array;
  /** Records under the header that have cells, all empty. */
  emptyRecords: number[];
}

const TOTAL = /^(grand )?(totals?|sum|summe|gesamt)\s*:?$/i;

/** A row called Total is one only if some column adds up to it, since a node may have that name. */
function isTotal(grid: Grid, records: Uint32Array): boolean {
  const last = recordOf(grid, records[records.length - 1]);
  if (records.length < 3 || !last.some((cell) => TOTAL.test(cell))) return false;
  return last.some((_, column) => {
    const cells = Array.from(records, (record) => String(grid.cell(record, column)));
    const mark = decimalMarkOf(cells) ?? '.';
    const values = cells.map((cell) => parseNumber(cell, mark) ?? 0);
    const stated = values.pop() ?? 0;
    return stated !== 0 && Math.abs(values.reduce((a, b) => a + b) / stated - 1) < 1e-3;
  });
}

function withoutFooter(sheet: Sheet, records: Uint32Array, width: number): Uint32Array {
  const { grid, log, unit, name } = sheet;
  const isFootnote = (record: number): boolean => {
    const cells = recordOf(grid, record);
    const text = cells.filter(Boolean).join(' ');
    const isAlone = filledCount(cells) === 1 && width > 1;
    return (
      (/^(\*|(sources?|notes?|quelle)\s*:)/i.test(text) && !cells.slice(1).some(isValue)) ||
      (isAlone && /^\(\d+ rows?( affected)?\)$/.test(text))
    );
  };
  let end = records.length;
  while (end > 1 && isFootnote(records[end - 1])) end--;
  if (end < records.length) log.notes.push(`${counted(records.length - end, unit)} under the table skipped.`);
  if (end === 0 || !isTotal(grid, records.subarray(0, end))) return records.subarray(0, end);
  log.warnings.push(`${name}, ${unit} ${grid.line(records[end - 1])}: the row of totals is dropped.`);
  return records.subarray(0, end - 1);
}

/** A last line that is both unfinished and the only short one is where a download or a copy stopped. */
function assertWhole(
  { name, grid, lacksLastLineEnding, separator }: Sheet,
  records: Uint32Array,
  width: number,
): void {
  const last = records[records.length - 1];
  if (!lacksLastLineEnding || last !== grid.size - 1 || grid.width(last) >= width || records.length < 3)
    return;
  // Editors trim the tabs and spaces that would end a line.
  if (separator === 'tab' || separator === 'space') return;
  if (records.every((record) => record === last || grid.width(record) >= width))
    throw new InputError(
      `${name}, line ${grid.line(last)}: the file is cut short; it ends after ${grid.width(last)} of ${width} cells, at ${quote(recordOf(grid, last).join(' '))}`,
    );
}

export function frameOf(sheet: Sheet, isHeader: HeaderTest): Frame {
  const { name, grid, unit, log } = sheet;
  if (sheet.header) {
    if (grid.size === 0 || sheet.header.length === 0) throw new InputError(`${name}: the table has no rows`);
    return { header: sheet.header, records: typedRange(grid.size), emptyRecords: [] };
  }
  const { header, named, start } = findHeader(sheet, isHeader);
  const headerText = named < 0 ? undefined : recordOf(grid, named).join('\n');
  const kept = new Uint32Array(grid.size - start);
  const emptyRecords: number[] = [];
  let [count, comments, repeats] = [0, 0, 0];
  for (let record = start; record < grid.size; record++) {
    if (grid.width(record) <= header.length && grid.isPlainly?.(record, named)) {
      kept[count++] = record;
      continue;
    }
    const cells = recordOf(grid, record);
    if (filledCount(cells) === 0) {
      // In a table of several columns, a line without even a separator is only spacing.
      if (cells.length >= Math.min(2, header.length)) emptyRecords.push(record);
    } else if (isComment(sheet, cells, header.length)) comments++;
    else if (cells.join('\n') === headerText && cells.some(isWord)) repeats++;
    else kept[count++] = record;
  }
  if (count === 0)
    throw new InputError(`${name}: there are no rows under the header on ${unit} ${grid.line(named)}`);
  if (comments > 0) log.notes.push(`${counted(comments, 'comment')} among the rows skipped.`);
  if (repeats > 0) log.notes.push(`${counted(repeats, 'repeat')} of the header skipped.`);

  const records = withoutFooter(sheet, kept.subarray(0, count), header.length);
  for (let row = 0; row < records.length; row++) {
    const record = records[row];
    if (grid.width(record) > header.length && recordOf(grid, record).slice(header.length).some(Boolean))
      throw new InputError(
        `${name}, ${unit} ${grid.line(record)}: ${grid.width(record)} cells, where the table has ${counted(header.length, 'column')}`,
      );
  }
  assertWhole(sheet, records, header.length);
  const end = records.length < count ? records[records.length - 1] : grid.size;
  return { header, records, emptyRecords: emptyRecords.filter((record) => record < end) };
}
