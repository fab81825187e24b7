import { attempt } from '../errors';
import { openSheet, type Inputs } from '../inputs';
import { isValue, isWord, looksLikeHeader, type HeaderTest } from '../table/header';
import { onTrial, type Sheet } from '../table/sheet';
import { countsRows, readTable, textsIn, type Table } from '../table/table';
import { asWide } from './pivot';

/** Years or dates above a column of names are a header too. */
const isSeriesHeader: HeaderTest = (first, rest) =>
  looksLikeHeader(first, rest) ||
  (first.length > 4 &&
    !isValue(first[0]) &&
    rest.every(([name]) => isWord(name)) &&
    first.slice(-4).every((cell) => /^\d{4}(-|Q|$)/.test(cell)));

/** One column of numbers with decimal commas has no separator at all, though it seems to split in two. */
function isOneColumn(sheet: Sheet): boolean {
  if (sheet.separator !== 'comma' || sheet.reading.separator || sheet.grid.width(0) !== 1) return false;
  const table = attempt(() => readTable(onTrial(sheet)));
  const cells = Array.from({ length: Math.min(sheet.grid.size - 1, 200) }, (_, i) => i + 1);
  return (
    cells.some((record) => sheet.grid.width(record) === 2) &&
    cells.every(
      (record) =>
        sheet.grid.width(record) === 1 ||
        (sheet.grid.width(record) === 2 &&
          /^-?\d+ \d+$/.test(`${sheet.grid.cell(record, 0)} ${sheet.grid.cell(record, 1)}`)),
    ) &&
    !(table && table.header.length === 2 && countsRows(table, 0) && textsIn(table, 0).length > 2)
  );
}

/** The table of a task's series, as the file lays it out. */
export async function openSeriesTable(inputs: Inputs): Promise<Table> {
  let sheet = await openSheet(inputs, 'series');
  if (isOneColumn(sheet)) {
    inputs.logs.pop();
    const { series } = inputs.files;
    sheet = await openSheet(
      {
        ...inputs,
        files: { series: { ...series, reading: { ...series.reading, separator: 'none', decimal: 'comma' } } },
      },
      'series',
    );
  }
  return readTable(sheet, isSeriesHeader);
}

/** A task's series, with a row for each time. */
export async function openSeries(inputs: Inputs): Promise<Table> {
  return asWide(await openSeriesTable(inputs));
}
