import type { Grid, Labels } from '../table/grid';
import { Interner } from './intern';
import { QUOTE, type Tokens } from './tokenise';

const [PLUS, MINUS, POINT, SLASH, ZERO] = [43, 45, 46, 47, 48];
/** Up to here, digits and a power of ten are both exact, so one division rounds correctly. */
const MOST_EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MOST_EXACT_DIGITS + 1 }, (_, i) => Number(`1e${i}`));
/** Below this length, building a string by hand beats a call to the decoder. */
const SHORT_CELL = 13;

/** Delimited text, whose cells stay bytes until they are asked for. */
export class TextGrid implements Grid {
  readonly size: number;
  private readonly bytes: Uint8Array;
  private readonly tokens: Tokens;
  private readonly decoder = new TextDecoder();

  constructor(bytes: Uint8Array, tokens: Tokens) {
    this.bytes = bytes;
    this.tokens = tokens;
    this.size = tokens.firstCell.length - 1;
  }

  width(record: number): number {
    return this.tokens.firstCell[record + 1] - this.tokens.firstCell[record];
  }

  line(record: number): number {
    return this.tokens.lines[record];
  }

  cell(record: number, column: number): string {
    return column < this.width(record) ? this.textOf(this.tokens.firstCell[record] + column) : '';
  }

  plainNumber(record: number, column: number): number {
    if (column >= this.width(record)) return NaN;
    const { bytes, tokens } = this;
    const cell = tokens.firstCell[record] + column;
    const start = tokens.bounds[2 * cell];
    const end = tokens.bounds[2 * cell + 1];
    let whole = 0;
    let digits = 0;
    let point = -1;
    for (let at = start + Number(bytes[start] === MINUS || bytes[start] === PLUS); at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9 && ++digits <= MOST_EXACT_DIGITS) whole = 10 * whole + digit;
      else if (bytes[at] === POINT && point < 0) point = digits;
      else return NaN;
    }
    if (digits === 0) return NaN;
    const value = point < 0 ? whole : whole / POWERS_OF_TEN[digits - point];
    return bytes[start] === MINUS ? -value : value;
  }

  isPlainly(record: number, header: number): boolean {
    const { bytes } = this;
    const { bounds, firstCell } = this.tokens;
    const start = bounds[2 * firstCell[record]];
    const length = bounds[2 * firstCell[record] + 1] - start;
    // Comment marks come before the digits in ASCII, and stray byte-order marks and hard spaces after it.
    if (length === 0 || bytes[start] <= SLASH || bytes[start] === 0xef || bytes[start] === 0xc2) return false;
    if (header < 0) return true;
    const other = bounds[2 * firstCell[header]];
    if (bounds[2 * firstCell[header] + 1] - other !== length) return true;
    for (let i = 0; i < length; i++) if (bytes[start + i] !== bytes[other + i]) return true;
    return false;
  }

  labels(records: Uint32Array, columns: readonly number[]): Labels {
    const { bounds, firstCell } = this.tokens;
    const interner = new Interner(this.bytes, bounds);
    let absent = -1;
    const codes = columns.map((column) => {
      const found = new Uint32Array(records.length);
      for (let row = 0; row < records.length; row++) {
        const cell = firstCell[records[row]] + column;
        if (cell < firstCell[records[row] + 1]) found[row] = interner.codeOf(cell);
        else found[row] = absent < 0 ? (absent = interner.examples.push(-1) - 1) : absent;
      }
      return found;
    });
    return { texts: interner.examples.map((cell) => (cell < 0 ? '' : this.textOf(cell))), codes };
  }

  private textOf(cell: number): string {
    const { bytes } = this;
    const start = this.tokens.bounds[2 * cell];
    const end = this.tokens.bounds[2 * cell + 1];
    if (end - start < SHORT_CELL) {
      let text = '';
      let at = start;
      while (at < end && bytes[at] > 39 && bytes[at] < 128) text += String.fromCharCode(bytes[at++]);
      if (at === end) return text;
    }
    const raw = this.decoder.decode(bytes.subarray(start, end));
    const isQuoted = start > 0 && bytes[start - 1] === QUOTE;
    const text = isQuoted ? raw.replaceAll(/["\\]"(?!"$)|""/g, '"').replaceAll(/\r\n?/g, '\n') : raw;
    // Two ways to keep a spreadsheet's hands off a cell: ="007", and an apostrophe before a formula.
    return text.trim().replace(/^="([^"]*)"$|^'(?=[=+@-])/, '$1');
  }
}
