import { InputError, quote } from '../errors';
import { assertAtMost, MOST_CELLS } from '../limits';
import type { SourceFile } from '../source-file';
import type { Part } from '../table/sheet';
import { toUtf8 } from '../text/decode';
import { TextGrid } from '../text/text-grid';
import { SPACE, tokenise } from '../text/tokenise';
import { typedRange } from '../vectors';
import { arrayParts, sparseArray, type NamedArray } from './arrays';

interface Listing {
  name: string;
  rows: number;
  columns: number;
  /** The entry (j, i) is this times (i, j), and is not listed; 0 where the matrix has no symmetry. */
  mirror: number;
  /** The records under the line of sizes. */
  body: Uint32Array;
  numberAt: (record: number, column: number) => number;
  fault: (record: number, cause: string) => InputError;
}

function fromEntries(
  { name, rows, columns, mirror, body, numberAt, fault }: Listing,
  isPattern: boolean,
): NamedArray {
  const [row, column, value]: number[][] = [[], [], []];
  const put = (i: number, j: number, entry: number): void => {
    row.push(i);
    column.push(j);
    value.push(entry);
  };
  for (const record of body) {
    const [i, j] = [numberAt(record, 0) - 1, numberAt(record, 1) - 1];
    if (!(i >= 0 && j >= 0 && i < rows && j < columns))
      throw fault(
        record,
        `the entry (${i + 1}, ${j + 1}) lies outside the ${rows} × ${columns} matrix, which counts from 1`,
      );
    const entry = isPattern ? 1 : numberAt(record, 2);
    put(i, j, entry);
    if (mirror !== 0 && i !== j) put(j, i, mirror * entry);
  }
  return sparseArray(name, '', [rows, columns], { row, column, value });
}

function fromColumns({ name, rows, columns, mirror, body, numberAt }: Listing): NamedArray {
  assertAtMost(name, Math.max(rows, columns), MOST_CELLS, 'cells');
  const values = Float64Array.from(body, (record) => numberAt(record, 0));
  // A symmetric matrix lists the lower part of each column, and a skew one leaves out the diagonal too.
  const skipped = Number(mirror < 0);
  const lower = (i: number, j: number): number =>
    values[j * (rows - skipped) - (j * (j - 1)) / 2 + i - j - skipped];
  const at = (i: number, j: number): number => {
    if (mirror === 0) return values[j * rows + i];
    if (i >= j + skipped) return lower(i, j);
    return i === j ? 0 : mirror * lower(j, i);
  };
  return { name: '', rows, columns, at };
}

export function readMatrixMarket(source: SourceFile): Part[] {
  const { name } = source;
  const { bytes } = toUtf8(source);
  const grid = new TextGrid(bytes, tokenise(bytes, SPACE, name));
  const fault = (record: number, cause: string): InputError =>
    new InputError(`${name}, line ${grid.line(record)}: ${cause}`);
  const [layout, field, symmetry] = [2, 3, 4].map((word) => grid.cell(0, word).toLowerCase());
  if (!['coordinate', 'array'].includes(layout) || !['real', 'double', 'integer', 'pattern'].includes(field))
    throw fault(0, `only real, integer and pattern matrices can be read, not ${quote(`${layout} ${field}`)}`);
  const records = typedRange(grid.size).filter(
    (record) => grid.isPlainly(record, -1) || /^[^%]/.test(grid.cell(record, 0)),
  );
  const numberAt = (record: number, column: number): number => {
    const plain = grid.plainNumber(record, column);
    if (!Number.isNaN(plain)) return plain;
    const text = grid.cell(record, column);
    if (text === '' || !(Number.isFinite(Number(text)) || /^nan$/i.test(text)))
      throw fault(record, text === '' ? 'the line is cut short' : `${quote(text)} is not a finite number`);
    return Number(text);
  };
  if (records.length === 0)
    throw fault(grid.size - 1, 'the file is cut short; the size of the matrix should follow');

  const isSparse = layout === 'coordinate';
  const sizes = (isSparse ? [0, 1, 2] : [0, 1]).map((column) => numberAt(records[0], column));
  const [rows, columns] = sizes;
  const mirror =
    symmetry === 'skew-symmetric' ? -1 : Number(symmetry === 'symmetric' || symmetry === 'hermitian');
  if (!sizes.every((size) => Number.isInteger(size) && size >= 0) || (mirror !== 0 && rows !== columns))
    throw fault(records[0], 'this is not the size of such a matrix');
  const body = records.subarray(1);
  const expected = isSparse ? sizes[2] : mirror === 0 ? rows * columns : (rows * (rows + mirror)) / 2;
  if (body.length !== expected) {
    const cause = body.length < expected ? 'the file is cut short; it' : 'the file';
    throw fault(
      records[body.length],
      `${cause} has ${body.length} entries, where line ${grid.line(records[0])} announces ${expected}`,
    );
  }

  const matrix = { name, rows, columns, mirror, body, numberAt, fault };
  const array = isSparse ? fromEntries(matrix, field === 'pattern') : fromColumns(matrix);
  return arrayParts(name, [array], { format: 'Matrix Market', firstNumber: 1 });
}
