// Finds where a table starts: its header, under any titles and comments and above any row of units.
import { counted, InputError } from '../errors';
import { isMissing } from '../text/numbers';
import { filledCount, recordOf, usualWidth } from './grid';
import { holdsValues, isValue, isWord, type HeaderTest, type Records } from './header';
import type { Sheet } from './sheet';

const SAMPLE_RECORDS = 100;
const MOST_WITH_COMMENTS = 10_000;
const MOST_TITLE_RECORDS = 60;
/** Of two full rows of words, the one that starts so is the header. */
const KEY_NAME = /^(id|node|source|from|date|time|datetime|timestamp|year)$/i;

/** A hashtag, a `#N/A` or a column called `#` is not a comment, since it comes with a full row. */
export function isComment({ separator }: Sheet, cells: readonly string[], width: number): boolean {
  if (separator === 'space' && /^[#%]$/.test(cells[0])) return true;
  if (!/^([#%]|\/\/)/.test(cells[0]) || isMissing(cells[0])) return false;
  if (/^([#%]|\/\/)\s|^#[#-]|^%%/.test(cells[0])) return true;
  return cells.length !== width || filledCount(cells) < Math.min(2, width + 1);
}

interface Sampled {
  record: number;
  cells: string[];
}

function sampleFrom(sheet: Sheet, start: number): { sample: Sampled[]; comments: Sampled[] } {
  const { grid } = sheet;
  const all: Sampled[] = [];
  let plain = 0;
  for (
    let record = start;
    record < grid.size && plain < SAMPLE_RECORDS && all.length < MOST_WITH_COMMENTS;
    record++
  ) {
    const cells = recordOf(grid, record);
    if (filledCount(cells) === 0) continue;
    all.push({ record, cells });
    if (!/^[#%/]/.test(cells[0])) plain++;
  }
  const unmarked = all.filter(({ cells }) => !/^[#%/]/.test(cells[0]));
  const width = usualWidth((unmarked.length > 0 ? unmarked : all).map(({ cells }) => cells.length));
  const isRemark = ({ cells }: Sampled): boolean => isComment(sheet, cells, width);
  return { sample: all.filter((one) => !isRemark(one)), comments: all.filter(isRemark) };
}

/** How many records stand above the table: titles, `key: value` lines, or the upper row of a two-row header. */
function titleCount(sample: readonly Sampled[]): number {
  const records = sample.map(({ cells }) => cells);
  const lower = records.slice(Math.floor(records.length / 2));
  const spanned = new Set(lower.flatMap((cells) => [...cells.keys()].filter((j) => cells[j] !== ''))).size;
  const isNames = (cells: readonly string[]): boolean =>
    filledCount(cells) >= Math.max(1, spanned - 1) && cells.every((cell) => cell === '' || isWord(cell));
  const hasValues = lower[0]?.some((_, column) => holdsValues(lower, column));
  const top = records.slice(0, MOST_TITLE_RECORDS);

  // Names above a column of values are the header, and the fullest such row if there are several.
  const namesValues = (cells: readonly string[]): boolean =>
    isNames(cells) && cells.some((cell, column) => cell !== '' && holdsValues(lower, column));
  const firstFullRow = top.findIndex(
    (cells) => cells.some(isValue) && filledCount(cells) >= Math.max(spanned, 3),
  );
  const firstValueRow = top.findIndex((cells) => cells.some(isValue) && filledCount(cells) >= spanned);
  const above = top.slice(
    0,
    Math.max(firstFullRow < 0 || spanned < 3 ? firstValueRow : firstFullRow, 0) || 1,
  );
  const scores = above.map((cells) => (hasValues && namesValues(cells) ? filledCount(cells) : 0));
  const best = Math.max(0, ...scores);
  const isSetApart = (i: number): boolean =>
    sample[i + 1]?.record > sample[i].record + 1 && sample[i + 2]?.record === sample[i + 1].record + 1;
  if (best > Math.min(1, spanned - 1)) {
    const first = scores.indexOf(best);
    // A title can split into as many words as the table has columns, but an empty line then sets it apart.
    const isAbove =
      isSetApart(first) || (!KEY_NAME.test(above[first][0]) && KEY_NAME.test(above[first + 1]?.[0]));
    return isAbove && scores[first + 1] >= spanned ? first + 1 : first;
  }

  const width = usualWidth(lower.map((cells) => cells.length));
  const isTitle = (cells: readonly string[], i: number): boolean =>
    filledCount(cells) === 1
      ? spanned > 1 &&
        cells.some(isWord) &&
        (!hasValues || cells.length < width || isNames(records[i + 1] ?? []))
      : cells.length > width + 1 || (cells.length !== width && isSetApart(i));
  const count = top.findIndex((cells, i) => !isTitle(cells, i));
  return count < 0 || count === records.length - 1 ? 0 : count;
}

/** NumPy, gnuplot and many archives of networks write the header as the last comment above the data. */
function commentedHeader(comment: Sampled | undefined, width: number): string[] | undefined {
  const names = comment?.cells.map((cell, j) => (j === 0 ? cell.replace(/^[#%]+\s*/, '') : cell));
  const filled = names?.[0] === '' ? names.slice(1) : names;
  const isName = (cell: string): boolean => isWord(cell) && !cell.includes(':');
  return filled?.length === width && width > 1 && filled.every(isName) ? filled : undefined;
}

function isUnits(cells: readonly string[], rest: Records): boolean {
  const isBracketed = (cell: string): boolean => /^[[(].*[\])]$/.test(cell);
  const aboveValues = cells.filter((cell, column) => cell !== '' && holdsValues(rest, column));
  return (
    aboveValues.length > 0 &&
    !cells.some(isValue) &&
    (aboveValues.some(isWord) || (cells[0] === '' && aboveValues.every((cell) => cell === '-'))) &&
    (cells[0] === '' ||
      aboveValues.some(isBracketed) ||
      (aboveValues.length > 1 && aboveValues.length === filledCount(cells)))
  );
}

/** `named` is the header's record, or −1 if no record is one, and `start` that of the first row. */
export function findHeader(
  sheet: Sheet,
  isHeader: HeaderTest,
): { header: string[]; named: number; start: number } {
  const { name, grid, reading, log, unit } = sheet;
  let from = 0;
  while (from < grid.size && grid.line(from) < (reading.header ?? 0)) from++;
  const { sample, comments } = sampleFrom(sheet, from);
  if (sample.length === 0)
    throw new InputError(
      `${name}: ${from > 0 ? `nothing stands from ${unit} ${reading.header} on` : 'the file is empty'}`,
    );
  const titles = reading.header === undefined ? titleCount(sample) : 0;
  if (titles > 0) log.notes.push(`${counted(titles, unit)} above the table skipped.`);
  const [first, ...under] = sample.slice(titles);
  const rest = under.map(({ cells }) => cells);
  const width = usualWidth((rest.length > 0 ? rest : [first.cells]).map((cells) => cells.length));
  const comment = comments.findLast(({ record }) => record < first.record);

  // R leaves out the name above its row names.
  const isShortByOne =
    first.cells.length === width - 1 &&
    first.cells.every(isWord) &&
    rest.every((cells) => cells.length === width && cells[width - 1] !== '');
  const names = isShortByOne ? ['', ...first.cells] : first.cells;
  const isNamed =
    reading.header === undefined
      ? isShortByOne || isHeader(names, rest)
      : reading.header > 0 && (comment === undefined || comment.record !== from);
  if (!isNamed) {
    const header = reading.header === 0 ? undefined : commentedHeader(comment, width);
    log.guesses.header = header && comment ? grid.line(comment.record) : 0;
    const blank = Array.from({ length: Math.max(width, first.cells.length) }, () => '');
    return { header: header ?? blank, named: -1, start: first.record };
  }
  log.guesses.header = grid.line(first.record);
  const hasUnits = rest.length > 1 && isUnits(rest[0], rest.slice(1));
  if (!hasUnits) return { header: names, named: first.record, start: first.record + 1 };
  log.notes.push(`The units on ${unit} ${grid.line(under[0].record)} skipped.`);
  return {
    header: names.map((text, j) => text || (rest[0][j] ?? '')),
    named: first.record,
    start: under[0].record + 1,
  };
}
