// NumPy's npy format, and the sparse matrices that SciPy spreads over several arrays of an npz file.
import { InputError, quote } from '../errors';
import { assertAtMost, MOST_CELLS } from '../limits';
import type { SourceFile } from '../source-file';
import type { Part } from '../table/sheet';
import { arrayParts, expandStarts, sparseArray, type NamedArray } from './arrays';
import { ByteCursor, isNumberType, numberReader, sizeOf } from './binary';

const MILLISECONDS = new Map(
  Object.entries({
    W: 604_800_000,
    D: 86_400_000,
    h: 3_600_000,
    m: 60_000,
    s: 1000,
    ms: 1,
    us: 1e-3,
    ns: 1e-6,
  }),
);
const NOT_A_TIME = -(2n ** 63n);

interface Element {
  size: number;
  reader: (data: Uint8Array) => (at: number) => unknown;
}

function dateOf(count: number | bigint, unit: string): Date | undefined {
  if (count === NOT_A_TIME) return undefined;
  const months = Number(count) * (unit === 'Y' ? 12 : 1);
  const step = MILLISECONDS.get(unit);
  return new Date(step ? Math.round(Number(count) * step) : Date.UTC(1970, months));
}

function elementOf(place: string, description: string): Element {
  const isLittle = !description.startsWith('>');
  const type = description.replace(/^[<>|=]/, '');
  if (isNumberType(type)) return { size: sizeOf(type), reader: (data) => numberReader(data, type, isLittle) };
  const unit = /^M8\[([YMWDhms]|[mun]s)\]$/.exec(type)?.[1];
  if (unit) {
    const reader: Element['reader'] = (data) => {
      const count = numberReader(data, 'i8', isLittle);
      return (at) => dateOf(count(at), unit);
    };
    return { size: 8, reader };
  }
  const [, kind, length] = /^([US])([1-9]\d{0,4})$/.exec(type) ?? [];
  if (!kind) {
    const what =
      type === 'O' ? 'Python objects, which are pickled and can run code' : `the type ${quote(type)}`;
    throw new InputError(`${place}: the array holds ${what}; save it as numbers or strings`);
  }
  const size = Number(length) * (kind === 'U' ? 4 : 1);
  const reader: Element['reader'] = (data) => {
    const code = numberReader(data, 'u4', isLittle);
    const wide = (at: number): string =>
      Array.from({ length: size / 4 }, (_, i) =>
        String.fromCodePoint(Math.min(Number(code(at + 4 * i)), 0x10ffff)),
      ).join('');
    return (at) =>
      (kind === 'U' ? wide(at) : new TextDecoder().decode(data.subarray(at, at + size))).replaceAll('\0', '');
  };
  return { size, reader };
}

export function readNpy({ name: place, bytes }: SourceFile, name = ''): NamedArray {
  const cursor = new ByteCursor(place, bytes);
  if (String.fromCharCode(...cursor.take(6)) !== '\x93NUMPY') throw cursor.damaged('it is not a NumPy array');
  const [version] = cursor.take(2);
  const header = new TextDecoder(version < 3 ? 'latin1' : 'utf-8').decode(
    cursor.take(cursor.number(version === 1 ? 'u2' : 'u4', true)),
  );
  const shape = /'shape': *\(([\d, L]*)\)/
    .exec(header)?.[1]
    .split(',')
    .filter((side) => /\d/.test(side))
    .map((side) => Number.parseInt(side));
  const plain = /'descr': *'([^']*)'/.exec(header)?.[1];
  const fields = plain ? undefined : [...header.matchAll(/\('([^']{0,200})', '([^']{0,20})'([,)])/g)];
  if (!shape || shape.length > 32 || fields?.length === 0)
    throw cursor.damaged('its header gives no shape or type');
  if (fields && (shape.length > 1 || fields.some(([, , , after]) => after === ',')))
    throw new InputError(
      `${place}: a structured array can be read only as a list of records with one value a field`,
    );

  const elements = (fields?.map(([, , type]) => type) ?? [plain ?? '']).map((type) => elementOf(place, type));
  const stride = elements.reduce((total, { size }) => total + size, 0);
  const [rows = 1, ...later] = shape;
  const columns = later.reduce((a, b) => a * b, 1);
  assertAtMost(place, Math.max(rows, columns, rows * columns), MOST_CELLS, 'cells');
  const data = cursor.take(rows * columns * stride);
  let offset = 0;
  const readers = elements.map(({ size, reader }) => ({
    read: reader(data),
    start: (offset += size) - size,
  }));
  if (fields) {
    const at = (row: number, j: number): unknown => readers[j].read(row * stride + readers[j].start);
    return { name, rows, columns: fields.length, at, fields: fields.map(([, field]) => field) };
  }
  const [{ read }] = readers;
  if (!/'fortran_order': *True/.test(header))
    return { name, rows, columns, at: (i, j) => read((i * columns + j) * stride) };
  // The place of a column when the first of the later axes runs fastest, and not the last.
  const mirrored = (j: number): number => {
    let rest = j;
    return later.reduceRight((index, side) => {
      const digit = rest % side;
      rest = Math.floor(rest / side);
      return index * side + digit;
    }, 0);
  };
  return { name, rows, columns, at: (i, j) => read((mirrored(j) * rows + i) * stride) };
}

export function numbersOf({ rows, columns, at }: NamedArray): Float64Array {
  return new Float64Array(rows * columns).map((_, i) => Number(at(Math.floor(i / columns), i % columns)));
}

/** The arrays `data`, `indices`, `indptr` and `shape`, with a shared prefix or none, are one matrix. */
function withSparseJoined(place: string, arrays: readonly NamedArray[]): NamedArray[] {
  const byName = new Map(arrays.map((array) => [array.name, array]));
  for (const { name } of arrays.filter((array) => array.name.endsWith('shape'))) {
    const prefix = name.slice(0, -'shape'.length);
    const pieces = ['shape', 'data', 'indices', 'indptr', 'row', 'col', 'format'].map((piece) =>
      byName.get(prefix + piece),
    );
    const [shape, value, indices, starts, row, column] = pieces
      .slice(0, -1)
      .map((piece) => piece && numbersOf(piece));
    const owners = indices && starts && expandStarts(place, starts, indices.length);
    const ends = owners ? [owners, indices.subarray(0, owners.length)] : row && column && [row, column];
    if (!value || shape?.length !== 2 || !ends) continue;
    const format = pieces[6]?.rows ? String(pieces[6].at(0, 0)) : 'csr';
    if (!['csr', 'csc', 'coo'].includes(format))
      throw new InputError(
        `${place}: the sparse format ${quote(format)} cannot be read; save it with .tocsr()`,
      );
    const [i, j] = format === 'csc' ? ends.toReversed() : ends;
    for (const piece of pieces) if (piece) byName.delete(piece.name);
    const label = prefix.replace(/_$/, '');
    byName.set(label, sparseArray(place, label, [...shape], { row: i, column: j, value }));
  }
  return [...byName.values()];
}

export function npyParts(members: readonly (SourceFile & { label: string })[]): Part[] {
  const place = members[0].name.slice(0, members[0].label ? -members[0].label.length - 2 : undefined);
  const arrays = members.map((member) =>
    readNpy(member, member.label.replace(/^(.*\/)?(arr_0(?=\.))?|\.npy$/g, '')),
  );
  return arrayParts(place, withSparseJoined(place, arrays), { format: 'NumPy arrays', firstNumber: 0 });
}
