// Samples from text that arrives a line at a time: delimited cells under a header, or JSON objects.
import Papa from 'papaparse';
import { counted, InputError, quote, quoteList } from '../errors';
import { isValue, plainName } from '../table/header';
import { decodeText, utf16Kind } from '../text/decode';
import { decimalMarkOf, isMissing, isNumber, parseNumber, type DecimalMark } from '../text/numbers';
import { CONTROL_NAME } from './series';
import { isTimeName } from './time';

const LONGEST_LINE = 1 << 20;
const ROW_LABEL = /^(|unnamed: 0|index)$/i;

/** A line that is too long comes cut just past the limit, so that memory stays bounded. */
export async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let wide: TextDecoder | false | undefined;
  let [rest, followsReturn] = ['', false];
  // Narrow text is split as bytes, and each line is then decoded as UTF-8 or else Windows-1252.
  const asBytes = (chunk: Uint8Array): string =>
    Array.from(chunk, (byte) => String.fromCharCode(byte)).join('');
  const decoded = (line: string): string =>
    wide || !/[\x80-\xff]/.test(line) || line.includes('\0') || line.length > LONGEST_LINE
      ? line
      : decodeText({ name: 'the input', bytes: Uint8Array.from(line, (byte) => byte.charCodeAt(0)) });
  for await (const chunk of chunks) {
    const kind = wide === undefined ? utf16Kind(chunk) : undefined;
    wide ??= kind !== undefined && new TextDecoder(kind);
    const text: string = wide ? wide.decode(chunk, { stream: true }) : asBytes(chunk);
    const lines = (rest + (followsReturn ? text.replace(/^\n/, '') : text)).split(/\r\n|\r|\n/);
    [rest, followsReturn] = [(lines.pop() ?? '').slice(0, LONGEST_LINE + 1), text.endsWith('\r')];
    for (const line of lines) yield decoded(line);
  }
  if (rest) yield decoded(rest);
}

export interface Columns {
  time?: string;
  targets: string[];
  controls: string[];
  /** Those whose first value is text. */
  unused: string[];
}

function jsonCell(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'number') return String(value);
  return value === null ? '' : 'not a number';
}

/** Turns lines into cells by name. It learns the format from the first lines. */
export class LineReader {
  isJson: boolean | undefined;
  private header: string[] | undefined;
  /** The last line of words so far. It is the header unless another follows, as under a title. */
  private candidates: string[] = [];
  private separator = ',';
  private mark: DecimalMark | undefined;

  /** Nothing for a line that holds no sample. Refuses a bad line with its cause alone. */
  read(text: string): Map<string, string> | undefined {
    const line = text.trim();
    if (text.length > LONGEST_LINE) throw new InputError(`it is longer than ${LONGEST_LINE} characters`);
    if (line === '' || (/^(#|%|\/\/)/.test(line) && !/^#N\/?A/i.test(line))) return undefined;
    if ((this.isJson ??= line.startsWith('{'))) return this.fromJson(line);
    if (!this.header && !this.findHeader(text)) return undefined;
    const header = this.header ?? [];
    const cells = this.cellsOf(text);
    const isSpacing = header.some(isTimeName) && !cells.some(Boolean);
    if (isSpacing || cells.join('\n') === header.join('\n')) return undefined;
    if (cells.length < header.length || cells.slice(header.length).some(Boolean))
      throw new InputError(`it has ${counted(cells.length, 'cell')}, and the header has ${header.length}`);
    if (this.separator !== ',') this.mark ??= decimalMarkOf(cells);
    return new Map(header.map((name, j) => [name, cells[j]]));
  }

  numberIn(cells: ReadonlyMap<string, string>, name: string): number {
    const cell = cells.get(name) ?? '';
    const value = isMissing(cell)
      ? NaN
      : parseNumber(cell, this.mark ?? (this.separator === ';' ? ',' : '.'));
    if (value === undefined)
      throw new InputError(`${quote(cell)} in column ${quote(name)} is not a finite number`);
    return value;
  }

  private cellsOf(line: string): string[] {
    const text = this.separator === ' ' ? line.trim().replaceAll(/\s+/g, ' ') : line;
    return Papa.parse<string[]>(text, { delimiter: this.separator }).data[0].map((cell) =>
      cell.trim().replace(/^"(.*)"$/, '$1'),
    );
  }

  /** Whether this is the first line of values. */
  private findHeader(line: string): boolean {
    const separatorOf = (text: string): string =>
      ['\t', ';', ',', '|'].find((one) => text.includes(one)) ?? ' ';
    this.separator = separatorOf(line);
    const cells = this.cellsOf(line);
    const isValues =
      this.separator === ' ' ? cells.every((cell) => isValue(cell) || isMissing(cell)) : cells.some(isValue);
    if (!isValues) {
      this.candidates = [...this.candidates.slice(-9), line];
      return false;
    }
    const named = this.candidates
      .map((text) => (cells.length === 1 ? [text.trim()] : this.cellsOf(text)))
      .filter(({ length }) => length === cells.length);
    // Of two full rows of words, the second gives units.
    this.header =
      named.find((names) => names.filter(Boolean).length >= Math.max(1, cells.length - 1)) ??
      cells.map((_, j) => `column ${j + 1}`);
    return true;
  }

  private fromJson(line: string): Map<string, string> {
    let value: unknown;
    try {
      value = JSON.parse(line.replaceAll(/(?<=:\s*)NaN(?=\s*[,}])/g, 'null'));
    } catch {
      throw new InputError('it is not valid JSON');
    }
    if (typeof value !== 'object' || value === null || Array.isArray(value))
      throw new InputError('it is not a JSON object');
    return new Map(Object.entries(value).map(([name, cell]) => [name, jsonCell(cell)]));
  }
}

/** The roles of the columns, from those that were named and the first sample. */
export function columnsFor(
  first: ReadonlyMap<string, string>,
  asked: Pick<Columns, 'targets' | 'controls'>,
  isJson: boolean,
): Columns {
  const names = [...first.keys()];
  const find = (name: string): string => {
    const found = [name, `column ${name}`]
      .map(
        (form) =>
          names.find((one) => one === form) ?? names.find((one) => plainName(one) === plainName(form)),
      )
      .find((one) => one !== undefined);
    // A JSON line may leave out what it lacks.
    if (found === undefined && !isJson)
      throw new InputError(`there is no column ${quote(name)}; the input has ${quoteList(names)}`);
    return found ?? name;
  };
  const [targets, controls] = [asked.targets.map(find), asked.controls.map(find)];
  const free = names.filter((name) => !targets.includes(name) && !controls.includes(name));
  const isNumeric = (name: string): boolean =>
    isNumber(first.get(name) ?? '') || isMissing(first.get(name) ?? '');
  const time =
    free.find(isTimeName) ?? free.find((name) => !isNumeric(name) && isValue(first.get(name) ?? ''));
  const candidates = free.filter((name) => name !== time && !ROW_LABEL.test(name));
  const guessed =
    controls.length > 0 || candidates.length + targets.length < 2
      ? []
      : candidates.filter((name) => CONTROL_NAME.test(name));
  const others = targets.length > 0 ? [] : candidates.filter((name) => !guessed.includes(name));
  // A lone column is the target even if its first value is bad.
  const measured = others.length === 1 ? others : others.filter(isNumeric);
  const columns = {
    time,
    controls: [...controls, ...guessed],
    targets: [...targets, ...measured],
    unused: others.filter((name) => !measured.includes(name)),
  };
  if (columns.targets.length === 0)
    throw new InputError(`there is no column of numbers to predict; the input has ${quoteList(names)}`);
  return columns;
}
