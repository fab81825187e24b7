// MATLAB files of version 4: a short header, a name and the columns, for each variable in turn.
import { assertAtMost, MOST_PARTS } from '../limits';
import type { SourceFile } from '../source-file';
import type { Part } from '../table/sheet';
import { arrayParts, sparseArray, type NamedArray } from './arrays';
import { ByteCursor, numberReader, sizeOf, type NumberType } from './binary';

const TYPES: NumberType[] = ['f8', 'f4', 'i4', 'i2', 'u2', 'u1'];
const [TEXT, SPARSE] = [1, 2];

function nextArray(cursor: ByteCursor, isLittle: boolean): NamedArray | undefined {
  // The decimal digits of `code` are the byte order, 0, the type of number and the kind of matrix.
  const [code, rows, columns, isComplex, nameLength] = Array.from({ length: 5 }, () =>
    cursor.number('u4', isLittle),
  );
  const type = TYPES[Math.floor(code / 10) % 100];
  if (!type || isComplex > 1) throw cursor.damaged('a variable should start here');
  const [name] = new TextDecoder().decode(cursor.take(nameLength)).split('\0');
  const read = numberReader(cursor.take(rows * columns * sizeOf(type) * (1 + isComplex)), type, isLittle);
  const at = (i: number, j: number): number => Number(read((j * rows + i) * sizeOf(type)));
  if (isComplex || rows * columns === 0) return undefined;
  if (code % 10 === TEXT) {
    const text = (i: number): string =>
      Array.from({ length: columns }, (_, j) => String.fromCharCode(at(i, j))).join('');
    return { name, rows, columns: 1, at: text };
  }
  if (code % 10 !== SPARSE) return { name, rows, columns, at };
  if (columns !== 3) return undefined;
  // Rows of (row, column, value) from 1, and a last one with the size.
  const [row, column, value] = [0, 1, 2].map((j) =>
    new Float64Array(rows - 1).map((_, i) => at(i, j) - Number(j < 2)),
  );
  const shape = [at(rows - 1, 0), at(rows - 1, 1)];
  return sparseArray(cursor.place, name, shape, { row, column, value });
}

export function readMat4({ name, bytes }: SourceFile): Part[] {
  const cursor = new ByteCursor(name, bytes);
  const arrays: NamedArray[] = [];
  while (!cursor.isDone) {
    const array = nextArray(cursor, bytes[2] === 0 && bytes[3] === 0);
    if (array) assertAtMost(name, arrays.push(array), MOST_PARTS, 'variables');
  }
  return arrayParts(name, arrays, { format: 'MATLAB arrays', firstNumber: 1 });
}
