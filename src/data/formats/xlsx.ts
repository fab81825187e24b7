import { strFromU8, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { InputError } from '../errors';
import { assertAtMost, MOST_CELLS } from '../limits';
import { gridOfRows } from '../table/grid';
import type { Part } from '../table/sheet';
import type { Member } from './zip';

/** The parser fills the whole rectangle, which one stray cell in a far corner would make huge. */
function assertExtent({ name, bytes }: Member): void {
  let [rows, columns] = [0, 1];
  for (const [, letters, row] of strFromU8(bytes, true).matchAll(
    /[<:](?:c|row) [^<>]{0,200}?\br=["']([A-Z]*)(\d+)/g,
  )) {
    rows = Math.max(rows, Number(row));
    columns = Math.max(
      columns,
      letters.split('').reduce((total, letter) => 26 * total + letter.charCodeAt(0) - 64, 0),
    );
  }
  assertAtMost(name, rows * columns, MOST_CELLS, 'cells');
}

/** A time is stored as a fraction of a day, so 10:00 comes back a millisecond early. */
function rounded(value: unknown): unknown {
  return value instanceof Date ? new Date(10 * Math.round(value.getTime() / 10)) : value;
}

export async function readXlsx(name: string, members: readonly Member[]): Promise<Part[]> {
  for (const member of members) if (member.label.includes('worksheets/')) assertExtent(member);
  // Stored again without compression, so that the parser unpacks only what has been checked against the limits.
  const stored = zipSync(Object.fromEntries(members.map(({ label, bytes }) => [label, bytes])), { level: 0 });
  const parseNumber = (text: string): number | string => (/^-?\d{16,}$/.test(text) ? text : Number(text));
  const sheets = await readWorkbook(new Blob([stored]), { parseNumber }).catch((error: unknown) => {
    throw new InputError(
      `${name}: the workbook cannot be read (${(error as Error).message.slice(0, 120)}); save it again, or as CSV`,
    );
  });
  const filled = sheets.filter(({ data }) => data.length > 0);
  if (filled.length === 0) throw new InputError(`${name}: the workbook is empty`);
  return filled.map(({ sheet, data }) => ({
    label: sheet,
    open: () => ({
      format: 'Excel workbook',
      unit: 'row',
      grid: gridOfRows(data.map((row) => row.map(rounded))),
    }),
  }));
}
