// Writes arrays that numpy.load opens without pickles.
import { strToU8, zipSync } from 'fflate';
import { joined } from './binary';

type Numbers = Float64Array | Float32Array | BigInt64Array;

/** Texts, or numbers in row-major order, in any number of pieces. */
export type SavedArray<Piece = Float64Array> = readonly string[] | { shape: number[]; values: Piece[] };
export type SavedArrays<Piece = Float64Array> = Record<string, SavedArray<Piece>>;

const typeOf = (piece?: Numbers): string =>
  piece instanceof Float32Array ? '<f4' : piece instanceof BigInt64Array ? '<i8' : '<f8';

function npy(type: string, shape: readonly number[], pieces: readonly (Numbers | Uint32Array)[]): Uint8Array {
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.map((side) => `${side},`).join(' ')}), }`;
  // The data starts at a multiple of 64 bytes.
  const header = `${text.padEnd(64 * Math.ceil((text.length + 11) / 64) - 11)}\n`;
  return joined([
    Uint8Array.of(0x93, ...strToU8('NUMPY'), 1, 0, header.length & 0xff, header.length >> 8),
    strToU8(header),
    ...pieces.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength)),
  ]);
}

function textsNpy(texts: readonly string[]): Uint8Array {
  const codes = texts.map((text) => Array.from(text, (letter) => letter.codePointAt(0) ?? 0));
  const width = codes.reduce((widest, { length }) => Math.max(widest, length), 1);
  const data = new Uint32Array(texts.length * width);
  codes.forEach((letters, i) => data.set(letters, i * width));
  return npy(`<U${width}`, [texts.length], [data]);
}

export function writeNpz(arrays: SavedArrays<Numbers>): Uint8Array<ArrayBuffer> {
  const members = Object.entries(arrays).map(([name, array]) => [
    `${name}.npy`,
    'shape' in array ? npy(typeOf(array.values[0]), array.shape, array.values) : textsNpy(array),
  ]);
  return zipSync(Object.fromEntries(members) as Record<string, Uint8Array>, {
    level: 1,
    mtime: '2000-01-01',
  });
}
