// CSV, TSV and text with spaces between its cells.
import { SEPARATORS, type Separator } from '../reading';
import type { SourceFile } from '../source-file';
import { recordOf, usualWidth } from '../table/grid';
import type { Content } from '../table/sheet';
import { toUtf8 } from '../text/decode';
import { isNumber } from '../text/numbers';
import { TextGrid } from '../text/text-grid';
import { LINE_FEED, RETURN, tokenise } from '../text/tokenise';

const SAMPLE_RECORDS = 200;
const GLANCE_RECORDS = 2000;
const SAMPLE_BYTES = 1 << 20;
/** Earlier ones win a tie: decimal commas split evenly too. */
const CANDIDATES: Separator[] = ['tab', 'semicolon', 'comma', 'bar', 'space'];

function sampleOf(bytes: Uint8Array, separator: Separator): string[][] {
  const head = bytes.subarray(0, SAMPLE_BYTES);
  const grid = new TextGrid(
    head,
    tokenise(head, SEPARATORS[separator].charCodeAt(0), undefined, SAMPLE_RECORDS),
  );
  const records = Array.from({ length: grid.size }, (_, i) => recordOf(grid, i)).filter((cells) =>
    cells.some(Boolean),
  );
  const uncommented = records.filter(([first]) => !/^([#%]|\/\/)/.test(first));
  return uncommented.length > 0 ? uncommented : records;
}

function shareOf<T>(items: readonly T[], test: (item: T) => boolean): number {
  return items.filter(test).length / (items.length || 1);
}

function guessSeparator(bytes: Uint8Array): Separator {
  const samples = new Map(CANDIDATES.map((separator) => [separator, sampleOf(bytes, separator)]));
  const evenness = (separator: Separator): number => {
    const records = samples.get(separator) ?? [];
    const width = usualWidth(records.map((cells) => cells.length));
    return width > 1 ? shareOf(records, (cells) => cells.length === width) : 0;
  };
  const scores = CANDIDATES.map((separator) => {
    const records = samples.get(separator) ?? [];
    const share = shareOf(records, (cells) => cells.length > 1);
    // Spaces occur in ordinary text, so they count only where nothing else splits the records.
    return separator === 'space' ? 0.4 * evenness(separator) : share;
  });
  const best = Math.max(...scores);
  const guess = best === 0 ? 'comma' : CANDIDATES[scores.indexOf(best)];
  // Columns lined up with a mix of tabs and spaces, or with spaces around numbers that have decimal commas.
  const words = (samples.get('space') ?? []).slice(1);
  const isLinedUp =
    evenness('space') === 1 &&
    (guess === 'tab'
      ? evenness('tab') < 1
      : guess === 'comma' &&
        words.every((cells) => cells.every((cell) => !cell.includes(',') || isNumber(cell))) &&
        !samples.get('space')?.[0].some((cell) => cell.includes(',') && !isNumber(cell)));
  return isLinedUp ? 'space' : guess;
}

/** Excel's `sep=;` line, which becomes an empty one. */
function declaredSeparator(bytes: Uint8Array): { separator?: Separator; body: Uint8Array } {
  const declared = /^"?sep=([\t;,|])"?(?=[\r\n])/i.exec(String.fromCharCode(...bytes.subarray(0, 8)));
  const separator = CANDIDATES.find((candidate) => SEPARATORS[candidate] === declared?.[1]);
  return { separator, body: bytes.subarray(declared?.[0].length ?? 0) };
}

/** Western text has accents one or two at a time. Longer runs mean another alphabet. */
function encodingDoubts({ name, bytes, reading }: SourceFile, encoding: string): string[] {
  if (encoding !== 'windows-1252' || reading?.encoding) return [];
  let run = 0;
  return bytes.subarray(0, SAMPLE_BYTES).some((byte) => (run = byte >= 0x80 ? run + 1 : 0) > 3)
    ? [
        `${name}: read as Windows-1252, but it looks like another alphabet; if names are garbled, set the encoding.`,
      ]
    : [];
}

export function readDelimited(source: SourceFile, isGlance = false): Content {
  const { bytes, encoding } = toUtf8(source);
  const { separator: declared, body } = declaredSeparator(bytes);
  const separator = source.reading?.separator ?? declared ?? guessSeparator(body);
  const delimiter = SEPARATORS[separator].charCodeAt(0);
  const tokens = tokenise(body, delimiter, source.name, isGlance ? GLANCE_RECORDS : Infinity);
  return {
    format: `text in ${encoding}, separator ${separator}`,
    grid: new TextGrid(body, tokens),
    unit: 'line',
    separator,
    lacksLastLineEnding: !isGlance && body.at(-1) !== LINE_FEED && body.at(-1) !== RETURN,
    warnings: encodingDoubts(source, encoding),
  };
}
