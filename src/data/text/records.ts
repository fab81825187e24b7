// Splits delimited text into records, whatever the delimiter.
import Papa from 'papaparse';
import { InputError } from '../errors';

export interface TextRecord {
  cells: string[];
  /** The line of the file on which the record starts, from 1. */
  line: number;
}

// Earlier ones win a tie: decimal commas split evenly too.
const DELIMITERS = ['\t', ';', ',', '|', ' '];
const SAMPLE_RECORDS = 200;

/** The parser sees a quote only at the very start of a cell, and each of several spaces as a delimiter. */
function withoutPadding(text: string, delimiter: string): string {
  const quoted = '("[^"]*(?:""[^"]*)*")';
  const padding = delimiter === ' ' ? `${quoted}|^ +| +$|(?<= ) +` : `(?<=^|[${delimiter}]) *${quoted}`;
  return text.replaceAll(new RegExp(padding, 'gm'), '$1');
}

function split(
  text: string,
  delimiter: string,
  preview: number,
  onFault?: (line: number) => void,
): TextRecord[] {
  const records: TextRecord[] = [];
  let line = 1;
  Papa.parse<string[]>(withoutPadding(text, delimiter), {
    delimiter,
    newline: '\n',
    preview,
    step: ({ data, errors }) => {
      if (errors.some((error) => error.type === 'Quotes')) onFault?.(line);
      const cells = data.map((cell) => cell.trim());
      records.push({ cells, line });
      line += 1;
      for (const cell of data) if (cell.includes('\n')) line += cell.split('\n').length - 1;
    },
  });
  return records;
}

/** The most common number of cells in a record, and how many records have it. */
export function usualWidth(records: readonly TextRecord[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [[width, count] = [0, 0]] = [...counts].toSorted((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { width, count };
}

function guessDelimiter(text: string): string {
  const sample = text.slice(0, 1 << 18);
  const scores = DELIMITERS.map((delimiter) => {
    const records = split(sample, delimiter, SAMPLE_RECORDS).filter(
      ({ cells }) => cells.some(Boolean) && !/^[#%]/.test(cells[0]),
    );
    const share = records.filter(({ cells }) => cells.length > 1).length / (records.length || 1);
    // Spaces occur in ordinary text, so they count only where nothing else splits the records.
    return delimiter === ' ' ? 0.4 * share : share;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

export function readRecords(name: string, text: string): { records: TextRecord[]; delimiter: string } {
  const declared = /^"?sep=([\t;,|])"?\n/i.exec(text);
  const body = declared ? text.slice(declared[0].length - 1) : text;
  const delimiter = declared?.[1] ?? guessDelimiter(body);
  const records = split(body, delimiter, 0, (line) => {
    throw new InputError(`${name}, line ${line}: a quotation mark is not closed where the cell ends`);
  });
  // The last line's ending does not start another record.
  return { records: body.endsWith('\n') ? records.slice(0, -1) : records, delimiter };
}
