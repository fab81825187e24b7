// MATLAB files of versions 5 to 7: numbers, sparse matrices, text, cells of text, and the fields of a struct.
import { assertAtMost, DEEPEST_NESTING, MOST_CELLS, MOST_PARTS } from '../limits';
import type { SourceFile } from '../source-file';
import type { Part } from '../table/sheet';
import { arrayParts, expandStarts, sparseArray, type NamedArray } from './arrays';
import { ByteCursor, numberReader, sizeOf, type NumberType } from './binary';
import { inflate } from './inflate';
import type { Unpacking } from './open';

const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
const TYPES: Partial<Record<number, NumberType>> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
  17: 'u2',
  18: 'u4',
};
const CLASSES = { cell: 1, struct: 2, char: 4, sparse: 5, firstNumeric: 6, lastNumeric: 15 };
const [LOGICAL_FLAG, COMPLEX_FLAG] = [0x200, 0x800];

interface Element {
  type: number;
  bytes: Uint8Array;
}

class Elements extends ByteCursor {
  readonly isLittle: boolean;

  constructor(place: string, bytes: Uint8Array, isLittle: boolean) {
    super(place, bytes);
    this.isLittle = isLittle;
  }

  /** An element of up to four bytes shares a word with its tag. Others are padded to eight. */
  next(): Element {
    const tag = this.number('u4', this.isLittle);
    if (tag >>> 16) return { type: tag & 0xffff, bytes: this.take(4).subarray(0, tag >>> 16) };
    const bytes = this.take(this.number('u4', this.isLittle));
    if (tag !== COMPRESSED) this.at += -bytes.length & 7;
    return { type: tag, bytes };
  }

  values({ type, bytes } = this.next()): { length: number; at: (i: number) => number | bigint } {
    const kind = TYPES[type];
    if (!kind) throw this.damaged(`the element type ${type} is not one of numbers`);
    const read = numberReader(bytes, kind, this.isLittle);
    return { length: Math.floor(bytes.length / sizeOf(kind)), at: (i) => read(i * sizeOf(kind)) };
  }

  numbers(element?: Element): Float64Array {
    const { length, at } = this.values(element);
    return new Float64Array(length).map((_, i) => Number(at(i)));
  }

  inside({ bytes }: Element): Elements {
    return new Elements(this.place, bytes, this.isLittle);
  }
}

/** Each row of a character matrix is one text. */
function textRows(elements: Elements, rows: number): string[] {
  const element = elements.next();
  const letters =
    element.type === UTF8
      ? new TextDecoder().decode(element.bytes).split('')
      : Array.from(elements.numbers(element), (code) => String.fromCharCode(code));
  const texts = Array.from({ length: Math.min(rows, letters.length) }, () => '');
  letters.forEach((letter, i) => (texts[i % rows] += letter));
  return texts;
}

/** Objects, function handles and complex numbers give no array. */
function arraysIn(elements: Elements, depth: number, given?: string): NamedArray[] {
  assertAtMost(elements.place, depth, DEEPEST_NESTING, 'levels of nesting');
  if (elements.isDone) return [];
  const [flags] = elements.numbers();
  const kind = flags & 0xff;
  if (!(kind > 0) || kind > CLASSES.lastNumeric || flags & COMPLEX_FLAG) return [];
  const [rows, ...later] = elements.numbers();
  const columns = later.reduce((a, b) => a * b, 1);
  const ownName = new TextDecoder().decode(elements.next().bytes);
  const name = given ?? ownName;
  if (![rows, ...later].every((side) => Number.isInteger(side) && side >= 0))
    throw elements.damaged('a size is not a count');
  const child = (label: string): NamedArray[] => arraysIn(elements.inside(elements.next()), depth + 1, label);

  if (kind === CLASSES.sparse) {
    const [row, starts, value] = [elements.numbers(), elements.numbers(), elements.numbers()];
    const column = expandStarts(elements.place, starts, row.length);
    // MATLAB writes the ones of a logical matrix as bytes under the tag of doubles.
    const weights = flags & LOGICAL_FLAG ? new Float64Array(column.length).fill(1) : value;
    return [
      sparseArray(elements.place, name, [rows, columns], {
        row: row.subarray(0, column.length),
        column,
        value: weights,
      }),
    ];
  }
  assertAtMost(elements.place, Math.max(rows, columns, rows * columns), MOST_CELLS, 'cells');
  if (rows * columns === 0) return [];
  if (kind >= CLASSES.firstNumeric) {
    const { length, at } = elements.values();
    if (length < rows * columns) throw elements.damaged(`${length} values cannot fill ${rows} × ${columns}`);
    return [{ name, rows, columns, at: (i, j) => at(j * rows + i) }];
  }
  if (kind === CLASSES.char) {
    const texts = textRows(elements, rows);
    return [{ name, rows: texts.length, columns: 1, at: (i) => texts[i] }];
  }
  if (kind === CLASSES.cell) {
    const cells: unknown[] = [];
    while (cells.length < rows * columns)
      cells.push(
        child('')
          .find((one) => one.rows * one.columns === 1)
          ?.at(0, 0),
      );
    return [{ name, rows, columns, at: (i, j) => cells[j * rows + i] }];
  }
  if (kind !== CLASSES.struct || rows * columns > 1) return [];
  const [nameLength] = elements.numbers();
  const { bytes } = elements.next();
  const found: NamedArray[] = [];
  for (let at = 0; nameLength >= 1 && at < bytes.length; at += nameLength)
    found.push(...child(new TextDecoder().decode(bytes.subarray(at, at + nameLength)).split('\0')[0]));
  return found;
}

export async function readMat({ name, bytes }: SourceFile, unpacking: Unpacking): Promise<Part[]> {
  const file = new Elements(name, bytes, bytes[126] === 'I'.charCodeAt(0));
  file.take(128);
  const arrays: NamedArray[] = [];
  while (!file.isDone) {
    let element = file.next();
    if (element.type === COMPRESSED)
      element = file
        .inside({ ...element, bytes: await inflate(name, element.bytes, 'deflate', unpacking) })
        .next();
    if (element.type !== MATRIX) throw file.damaged('a variable should start here');
    // What objects keep of themselves follows as a variable without a name.
    arrays.push(...arraysIn(file.inside(element), 0).filter((array) => array.name !== ''));
    assertAtMost(name, arrays.length, MOST_PARTS, 'variables');
  }
  return arrayParts(name, arrays, { format: 'MATLAB arrays', firstNumber: 1 });
}
