import { strFromU8, unzipSync } from 'fflate';
import { InputError, quote } from './errors';
import type { SourceFile } from './source-file';

export interface NumericArray {
  shape: number[];
  /** Row-major. */
  values: Float64Array;
}

const ELEMENT_TYPES = {
  '<f8': Float64Array,
  '<f4': Float32Array,
  '<i4': Int32Array,
  '|u1': Uint8Array,
  '|b1': Uint8Array,
};

function readNpy(place: string, bytes: Uint8Array): NumericArray {
  if (strFromU8(bytes.subarray(1, 6)) !== 'NUMPY' || bytes[6] !== 1)
    throw new InputError(`${place}: this is not a version 1 NumPy array`);
  const start = 10 + bytes[8] + 256 * bytes[9];
  const header = strFromU8(bytes.subarray(10, start));
  const type = /'descr': '(.*?)'/.exec(header)?.[1] ?? '';
  if (!Object.hasOwn(ELEMENT_TYPES, type))
    throw new InputError(`${place}: the element type ${quote(type)} is not supported`);
  const shape = (/'shape': \((.*?)\)/.exec(header)?.[1].match(/\d+/g) ?? []).map(Number);
  const stored = new Float64Array(
    new ELEMENT_TYPES[type as keyof typeof ELEMENT_TYPES](bytes.slice(start).buffer),
  );
  if (!header.includes("'fortran_order': True") || shape.length < 2) return { shape, values: stored };
  if (shape.length > 2) throw new InputError(`${place}: Fortran order is supported for matrices only`);
  return {
    shape,
    values: stored.map((_, i) => stored[(i % shape[1]) * shape[0] + Math.floor(i / shape[1])]),
  };
}

/** The arrays of a NumPy archive, by name. */
export function readNpz({ name, bytes }: SourceFile): Record<string, NumericArray> {
  const entries = Object.entries(unzipSync(bytes));
  return Object.fromEntries(
    entries.map(([entry, content]) => [entry.replace(/\.npy$/, ''), readNpy(`${name}, ${entry}`, content)]),
  );
}
