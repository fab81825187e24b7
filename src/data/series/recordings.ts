// Several runs of one system: told apart by a column, or saved as sheets or archived files with the same columns.
import { counted, InputError, quote } from '../errors';
import { partsIn, type Inputs } from '../inputs';
import type { Column } from '../table/numbers';
import { cellError, findColumn, markUse, requireColumn, textsIn, type Table } from '../table/table';
import { openSeriesTable } from './open';
import { asWide } from './pivot';
import type { Series } from './series';

export interface Recording {
  name: string;
  table: Table;
}

const NAMES = ['recording', 'run', 'trial', 'experiment', 'episode', 'sequence', 'trajectory', 'batch'];
/** A column whose value changes more often than this is a measurement, whatever its name. */
const FEWEST_ROWS_EACH = 3;

function byColumn(table: Table): Recording[] | undefined {
  const { reading, log } = table.sheet;
  log.guesses.recording = 'none';
  if (reading.recording === 'none') return undefined;
  const column = reading.recording
    ? requireColumn(table, reading.recording)
    : findColumn(table, [...NAMES, ...NAMES.map((name) => `${name}_id`)]);
  if (column === undefined) return undefined;
  const keys = textsIn(table, column);
  const groups = new Map(keys.map((key): [string, number[]] => [key, []]));
  const isMeasured = groups.size * FEWEST_ROWS_EACH > keys.length || keys.some((key) => Number(key) % 1 > 0);
  if (!reading.recording && isMeasured) return undefined;
  if (groups.has('')) throw cellError(table, keys.indexOf(''), column, 'the row belongs to no recording');
  keys.forEach((key, row) => groups.get(key)?.push(table.records[row]));
  log.guesses.recording = table.header[column];
  log.notes.push(`${quote(table.header[column])} names ${counted(groups.size, 'recording')}.`);
  markUse(table, 'recording', [column]);
  return Array.from(groups, ([name, records]) => ({
    name,
    table: { ...table, records: Uint32Array.from(records), emptyRecords: [], reserved: column },
  }));
}

async function byPart(inputs: Inputs, first: Table): Promise<Recording[] | undefined> {
  const { series: file } = inputs.files;
  const { reading, log } = first.sheet;
  if (log.parts.length < 2 || reading.part !== undefined || reading.recording === 'none') return undefined;
  const alike: Recording[] = [];
  for (const { label, isExtra } of await partsIn(file)) {
    if (isExtra) continue;
    try {
      const table = await openSeriesTable({
        files: { series: { ...file, reading: { ...reading, part: label } } },
        logs: [],
      });
      // Arrays of one width may hold different things, such as the inputs and the outputs.
      if (table.sheet.firstNumber === undefined && table.header.join('\n') === first.header.join('\n'))
        alike.push({ name: label, table: label === log.guesses.part ? first : table });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log.warnings.push(`${error.message}; that part is left out.`);
    }
  }
  if (alike.length < 2) return undefined;
  log.warnings = log.warnings.filter((warning) => !warning.endsWith('set the part to change that.'));
  log.notes.push(`${alike.length} parts have the same columns, so each is a recording.`);
  log.guesses.part = undefined;
  return alike;
}

/** Each with a row for each time. */
export async function openRecordings(inputs: Inputs): Promise<Recording[]> {
  const table = await openSeriesTable(inputs);
  const recordings = byColumn(table) ?? (await byPart(inputs, table)) ?? [{ name: '', table }];
  return recordings.map(({ name, table: one }) => ({ name, table: asWide(one) }));
}

export function joinRecordings(names: readonly string[], parts: readonly Series[]): Series {
  if (parts.length === 1) return parts[0];
  const joined = (valuesOf: (part: Series) => Float64Array): Float64Array =>
    Float64Array.from(parts.flatMap((part) => [...valuesOf(part)]));
  const columns = (kind: 'targets' | 'controls'): Column[] =>
    parts[0][kind].map(({ name }, j) => ({ name, values: joined((part) => part[kind][j].values) }));
  const isOneTable = parts.every(({ file }) => file === parts[0].file);
  let end = 0;
  return {
    ...parts[0],
    labels: parts.flatMap(({ labels }) => labels),
    values: joined(({ values }) => values),
    lines: parts.flatMap(({ lines }, k) => lines.map((line) => (isOneTable ? line : line + k * 2 ** 32))),
    targets: columns('targets'),
    controls: columns('controls'),
    recordings: parts.map(({ labels: { length } }, k) => ({
      name: names[k],
      start: (end += length) - length,
    })),
  };
}
