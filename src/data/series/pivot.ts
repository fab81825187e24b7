// Other layouts of a series, turned into one row for each time and one column for each quantity.
import { counted, quote } from '../errors';
import { assertAtMost, MOST_CELLS, MOST_COLUMNS } from '../limits';
import { gridOf, type Grid } from '../table/grid';
import { plainName } from '../table/header';
import { isEmptyColumn, isNumericColumn } from '../table/numbers';
import { onTrial } from '../table/sheet';
import { dataColumns, lineOf, markUse, requireColumn, textAt, textsIn, type Table } from '../table/table';
import { typedRange } from '../vectors';
import { isDate } from './dates';
import { readTimes } from './time';

const KEY_NAMES =
  /^(id|uniqueid|(variable|series|sensor|site|station|channel|node|item)(id|name)?|name|key|column|metric|measure|tag)$/;

function tableOver(from: Table, header: string[], grid: Grid, reading: Table['sheet']['reading']): Table {
  const records = typedRange(grid.size);
  // The preview keeps showing the file as it is laid out.
  const log = { ...from.sheet.log, preview: undefined };
  return {
    header,
    records,
    emptyRecords: [],
    columns: [...header.keys()],
    sheet: { ...from.sheet, grid, reading, log },
  };
}

function cellOf(
  { sheet, records, columns }: Table,
  row: number | undefined,
  column: number,
): string | number {
  return row === undefined ? '' : sheet.grid.cell(records[row], columns[column]);
}

/** A long table has times that repeat, and a column that says which series each row belongs to. */
function keyColumn(table: Table, times: readonly string[], free: readonly number[]): number | undefined {
  const { id, layout } = table.sheet.reading;
  if (id !== undefined && id !== 'none') return requireColumn(table, id);
  const distinctTimes = new Set(times).size;
  if (id === 'none' || distinctTimes === times.length) return undefined;
  const isLikely = (column: number): boolean =>
    KEY_NAMES.test(plainName(table.header[column])) ||
    (!isNumericColumn(table, column) && !isEmptyColumn(table, column));
  return [...free.filter(isLikely), ...(layout === 'long' ? free : [])].find((column) => {
    const keys = textsIn(table, column);
    const pairs = new Set(keys.map((key, row) => `${key}\n${times[row]}`)).size;
    return (
      !keys.includes('') &&
      pairs > 0.9 * keys.length &&
      new Set(keys).size <= keys.length / 2 &&
      pairs > distinctTimes
    );
  });
}

function fromLong(table: Table, reserved: readonly number[]): Table | undefined {
  const { name, log, reading } = table.sheet;
  const { labels, columns: timeColumns } = readTimes({ ...table, sheet: onTrial(table.sheet) }, reserved);
  const free = dataColumns(table).filter(
    (column) => !timeColumns.includes(column) && !reserved.includes(column),
  );
  const key = timeColumns.length > 0 && free.length > 1 ? keyColumn(table, labels, free) : undefined;
  const measured = free.filter((column) => column !== key && isNumericColumn(table, column));
  if (key === undefined || measured.length === 0) return undefined;

  // A second reading of one series at one time starts another row with that time.
  const rowsAt = new Map<string, Map<string, number>[]>();
  const wide: { first: number; rows: Map<string, number> }[] = [];
  const keys = textsIn(table, key);
  keys.forEach((series, row) => {
    const candidates = rowsAt.get(labels[row]) ?? [];
    rowsAt.set(labels[row], candidates);
    let rows = candidates.find((one) => !one.has(series));
    if (!rows)
      wide.push({ first: row, rows: (rows = candidates[candidates.length] = new Map<string, number>()) });
    rows.set(series, row);
  });
  const sources = [...new Set(keys)].flatMap((series) => measured.map((column) => ({ series, column })));
  assertAtMost(name, sources.length, MOST_COLUMNS, 'columns');
  assertAtMost(name, sources.length * wide.length, MOST_CELLS, 'cells, with a column for each series');
  const timeName = timeColumns.length > 1 ? 'time' : table.header[timeColumns[0]];
  const header = [
    timeName,
    ...sources.map(({ series, column }) =>
      measured.length > 1 ? `${series} ${table.header[column]}` : series,
    ),
  ];
  const valueAt = (row: number, j: number): unknown =>
    j === 0
      ? labels[wide[row].first]
      : cellOf(table, wide[row].rows.get(sources[j - 1].series), sources[j - 1].column);
  const grid = gridOf(wide.length, header.length, valueAt, (row) => lineOf(table, wide[row].first));

  markUse(table, 'time', timeColumns);
  markUse(table, 'series', [key]);
  markUse(table, 'value', measured);
  Object.assign(log.guesses, { layout: 'long', id: table.header[key] });
  log.notes.push(`A long table: ${quote(table.header[key])} names ${counted(new Set(keys).size, 'column')}.`);
  const lineAt = (row: number, j: number): number =>
    lineOf(table, wide[row].rows.get(sources[j - 1]?.series) ?? wide[row].first);
  return { ...tableOver(table, header, grid, { ...reading, time: timeName }), lineAt };
}

/** Statistics offices put the years or dates across the header, and a series on each row. */
function fromTimesAcross(table: Table): Table | undefined {
  const isTime = (name: string): boolean =>
    /^(1[5-9]|2[01])\d\d$/.test(name) || (isDate(name) && !/^\d{6}$/.test(name));
  const times = dataColumns(table).filter((column) => isTime(table.header[column]));
  if (
    times.length < 4 ||
    times.length < table.header.length / 2 ||
    times.includes(0) ||
    isNumericColumn(table, 0) ||
    isDate(textAt(table, 0, 0))
  )
    return undefined;
  const header = ['time', ...textsIn(table, 0)];
  const valueAt = (row: number, j: number): unknown =>
    j === 0 ? table.header[times[row]] : cellOf(table, j - 1, times[row]);
  table.sheet.log.notes.push('The times run across the header, so each row is a series.');
  markUse(table, 'series', [0]);
  markUse(table, 'value', times);
  const turned = tableOver(table, header, gridOf(times.length, header.length, valueAt), table.sheet.reading);
  return {
    ...turned,
    lineAt: (_, j) => (j === 0 ? (table.sheet.log.guesses.header ?? 1) : lineOf(table, j - 1)),
  };
}

/** `reserved` are columns that cannot name a series. */
export function asWide(table: Table, reserved: readonly number[] = []): Table {
  table.sheet.log.guesses.layout = 'wide';
  if (table.sheet.reading.layout === 'wide') return table;
  return fromTimesAcross(table) ?? fromLong(table, reserved) ?? table;
}
