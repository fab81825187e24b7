import writeWorkbook from 'write-excel-file/universal';
import type { OutputTable } from '../csv';
import { assertAtMost } from '../limits';

const MOST_SHEET_ROWS = 1_048_575;

/** Each cell keeps its type, so a spreadsheet neither runs a text nor makes a number of the id 01002. */
export async function writeXlsx({ header, rows }: OutputTable): Promise<Uint8Array<ArrayBuffer>> {
  assertAtMost('predictions.xlsx', rows.length, MOST_SHEET_ROWS, 'rows in a sheet');
  const cells = [header, ...rows].map((row) =>
    row.map((value) =>
      typeof value === 'string'
        ? { value, type: String }
        : Number.isFinite(value)
          ? { value, type: Number }
          : null,
    ),
  );
  return new Uint8Array(await (await writeWorkbook(cells).toBlob()).arrayBuffer());
}
