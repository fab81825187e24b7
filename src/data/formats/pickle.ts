// Python pickles of the catalog, read as plain data. A name outside the allow-list is refused, and nothing is run.
import { BufferReader, Parser } from 'pickleparser';
import { InputError, quote } from '../errors';
import type { SourceFile } from '../source-file';
import type { NamedArray } from './arrays';
import { isNumberType, numberReader, sizeOf, type NumberType } from './binary';

const STORAGES: Record<string, NumberType> = {
  Float: 'f4',
  Double: 'f8',
  Long: 'i8',
  Int: 'i4',
  Bool: 'b1',
  Byte: 'u1',
};

/** PyTorch nests a file of its own: pickles that name the type, a count of eight bytes, and the values. */
function tensorOf(storage: Uint8Array, offset: number, shape: number[], strides: number[]): NamedArray {
  const kind = /torch\n(\w+)Storage\n/.exec(String.fromCharCode(...storage.subarray(0, 400)))?.[1] ?? '';
  if (!Object.hasOwn(STORAGES, kind)) throw new TypeError(`a tensor has the type ${quote(kind)}`);
  const size = sizeOf(STORAGES[kind]);
  const count = numberReader(storage, 'i8', true);
  let start = 8;
  while (Number(count(start - 8)) * size !== storage.length - start) start++;
  const read = numberReader(storage.subarray(start), STORAGES[kind], true);
  const [rows = 1, columns = 1] = shape;
  return {
    name: '',
    rows,
    columns,
    at: (i, j) => read((offset + i * (strides[0] ?? 0) + j * (strides[1] ?? 0)) * size),
  };
}

/** An object that only keeps the fields which the pickle gives it. */
function PlainRecord(): void {}

/** Python 2 keeps raw bytes in its strings, so each byte must come back as one character. */
class BytewiseReader extends BufferReader {
  override string(size: number, encoding: 'ascii' | 'utf-8'): string {
    if (encoding === 'utf-8') return super.string(size, encoding);
    return Array.from(this.bytes(size), (byte) => String.fromCharCode(byte)).join('');
  }
}

type Restorable<T> = T & { __setstate__: (state: never) => void };
type NumpyType = { code: string; order?: string };

function numpyType(code: string): Restorable<NumpyType> {
  const type: Restorable<NumpyType> = { code, __setstate__: (state: string[]) => (type.order = state[1]) };
  return type;
}

function numpyArray(): Restorable<Partial<NamedArray>> {
  const array: Restorable<Partial<NamedArray>> = {
    __setstate__: (state: [number, number[], NumpyType, boolean, string | unknown[]]) => {
      const [, [rows = 1, columns = 1], { code, order }, isByColumn, text] = state;
      const placeOf = (i: number, j: number): number => (isByColumn ? j * rows + i : i * columns + j);
      if (Array.isArray(text))
        return void Object.assign(array, {
          name: '',
          rows,
          columns,
          at: (i: number, j: number) => text[placeOf(i, j)],
        });
      if (!isNumberType(code)) throw new TypeError(`an array has the type ${quote(code)}`);
      const read = numberReader(
        Uint8Array.from(text, (byte) => byte.charCodeAt(0)),
        code,
        order !== '>',
      );
      const at: NamedArray['at'] = (i, j) => read(placeOf(i, j) * sizeOf(code));
      Object.assign(array, { name: '', rows, columns, at });
    },
  };
  return array;
}

const ALLOWED = new Map<string, (...given: never[]) => unknown>([
  ['torch_geometric.data.data.Data', PlainRecord],
  ['scipy.sparse.csr.csr_matrix', PlainRecord],
  ['numpy.ndarray', PlainRecord],
  ['numpy.dtype', numpyType],
  ['numpy.core.multiarray._reconstruct', numpyArray],
  ['__builtin__.list', PlainRecord],
  ['collections.defaultdict', () => ({})],
  ['collections.OrderedDict', () => new Map()],
  ['torch.storage._load_from_bytes', (bytes: Uint8Array) => bytes],
  ['torch._utils._rebuild_tensor_v2', tensorOf],
]);

export function readPickle({ name, bytes }: SourceFile): unknown {
  const resolve = (module: string, member: string): ((...given: never[]) => unknown) => {
    const allowed = ALLOWED.get(`${module}.${member}`);
    if (!allowed)
      throw new InputError(
        `${name}: the pickle asks for ${quote(`${module}.${member}`)}, which is not plain data`,
      );
    return allowed;
  };
  try {
    return new Parser({ nameResolver: { resolve } }).read(new BytewiseReader(bytes));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name}: the pickle is damaged (${(error as Error).message})`);
  }
}
