// Finds the cells of delimited UTF-8 text. It makes no strings, so millions of rows cost only their offsets.
import { InputError } from '../errors';
import { assertAtMost, MOST_CELLS, MOST_COLUMNS } from '../limits';

export const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, HASH, PERCENT] = Array.from('\t\n\r "#%', (character) =>
  character.charCodeAt(0),
);
const BACKSLASH = 92;

export interface Tokens {
  /** The first byte of each cell and the one after its last, without quotes or padding. */
  bounds: Uint32Array;
  /** The first cell of each record, and one more at the end. */
  firstCell: Uint32Array;
  lines: Uint32Array;
}

function grown(array: Uint32Array, shareDone: number): Uint32Array<ArrayBuffer> {
  const expected = Math.min(array.length / shareDone, 2 * MOST_CELLS, 16 * array.length);
  const larger = new Uint32Array(2 * Math.ceil(0.6 * expected));
  larger.set(array);
  return larger;
}

/** The position of the quote that ends a cell, or −1. A quote inside is doubled, or follows a backslash as R writes it. */
function closingQuote(bytes: Uint8Array, start: number, delimiter: number): number {
  for (let at = start; at < bytes.length; at++) {
    if (bytes[at] !== QUOTE) continue;
    const isEscaped = bytes[at - 1] === BACKSLASH;
    if (bytes[at + 1] === QUOTE && !(isEscaped && endsCell(bytes, at + 2, delimiter) && delimiter === SPACE))
      at++;
    else if (endsCell(bytes, at + 1, delimiter)) return at;
    else if (!isEscaped) return -1;
  }
  return -1;
}

function endsCell(bytes: Uint8Array, from: number, delimiter: number): boolean {
  let at = from;
  while (bytes[at] !== delimiter && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
  if (delimiter === SPACE && at > from) return true;
  return at >= bytes.length || bytes[at] === delimiter || bytes[at] === LINE_FEED || bytes[at] === RETURN;
}

/**
 * A space as the delimiter means any run of spaces and tabs. With a `name`, an unclosed quote is refused;
 * without one it is ordinary text, so that the start of a file can be tried with any delimiter.
 */
export function tokenise(
  bytes: Uint8Array,
  delimiter: number,
  name?: string,
  mostRecords = Infinity,
): Tokens {
  const { length } = bytes;
  const isSpaced = delimiter === SPACE;
  const stops = new Uint8Array(256);
  for (const stop of [delimiter, LINE_FEED, RETURN, isSpaced ? TAB : delimiter]) stops[stop] = 1;
  const pads = new Uint8Array(256);
  for (const pad of [SPACE, TAB]) pads[pad] = Number(isSpaced || pad !== delimiter);

  let bounds = new Uint32Array(1024);
  let firstCell = new Uint32Array(256);
  let lines = new Uint32Array(256);
  let cells = 0;
  let records = 0;
  let line = 1;
  for (let at = 0; at < length && records < mostRecords; line++) {
    if (records + 2 > lines.length)
      [firstCell, lines] = [grown(firstCell, at / length), grown(lines, at / length)];
    lines[records] = line;
    const isComment = bytes[at] === HASH || bytes[at] === PERCENT;
    for (;;) {
      while (at < length && pads[bytes[at]] === 1) at++;
      let start = at;
      let end = at < length && bytes[at] === QUOTE ? closingQuote(bytes, at + 1, delimiter) : -1;
      if (end >= 0) {
        for (start = ++at; at < end; at++)
          if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) line++;
        for (at++; at < length && pads[bytes[at]] === 1 && stops[bytes[at]] === 0;) at++;
      } else {
        while (at < length && stops[bytes[at]] === 0) at++;
        for (end = at; end > start && pads[bytes[end - 1]] === 1;) end--;
        if (end > start && bytes[start] === QUOTE && name !== undefined && !isComment)
          assertQuotesPair(bytes.subarray(start, end), `${name}, line ${line}`);
      }
      if (2 * cells + 2 > bounds.length) bounds = grown(bounds, at / length);
      bounds[2 * cells] = start;
      bounds[2 * cells++ + 1] = end;
      if (cells > MOST_CELLS || cells - firstCell[records] > MOST_COLUMNS) {
        if (name === undefined) return { bounds, firstCell: Uint32Array.of(0, cells), lines };
        assertAtMost(`${name}, line ${line}`, cells, MOST_CELLS, 'cells');
        assertAtMost(`${name}, line ${line}`, Infinity, MOST_COLUMNS, 'columns');
      }
      if (isSpaced) while (at < length && pads[bytes[at]] === 1) at++;
      if (at >= length || bytes[at] === LINE_FEED || bytes[at] === RETURN) break;
      if (!isSpaced) at++;
    }
    // Python on Windows can write \r\r\n.
    if (bytes[at] === RETURN && bytes[at + 1] === RETURN && bytes[at + 2] === LINE_FEED) at++;
    at += bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1;
    firstCell[++records] = cells;
  }
  return { bounds, firstCell: firstCell.subarray(0, records + 1), lines };
}

/** A cell such as `"Big" Apple` only starts with a quotation. */
function assertQuotesPair(cell: Uint8Array, place: string): void {
  if (cell.filter((byte) => byte === QUOTE).length % 2 === 1)
    throw new InputError(`${place}: a quotation mark is not closed where the cell ends`);
}
