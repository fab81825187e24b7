// What a program hands over, as the files that the readers take.
import { InputError } from '../data/errors';
import { assertReadableSize } from '../data/limits';
import { textFile, type SourceFile } from '../data/source-file';

/**
 * A path (in Node) or the name of a preset model; a file or its bytes; or plain data: a list of rows or of records,
 * an object of columns, or a model. `NaN`, `null` and `undefined` are empty cells.
 */
export type Input = string | Blob | Uint8Array | ArrayLike<unknown> | object;

export type ReadPath = (path: string) => Promise<SourceFile>;

/** JSON would write an infinity as an empty cell, and a typed array as an object. */
function asJson(_: string, value: unknown): unknown {
  if (typeof value === 'bigint' || value === Infinity || value === -Infinity) return String(value);
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  return value === undefined ? null : value;
}

export async function fileOf(role: string, input: Input, readPath: ReadPath): Promise<SourceFile> {
  if (typeof input === 'string') return readPath(input);
  if (input instanceof Uint8Array) return { name: role, bytes: input };
  if (input instanceof ArrayBuffer) return { name: role, bytes: new Uint8Array(input) };
  if (input instanceof Blob) {
    const name = input instanceof File ? input.name : role;
    assertReadableSize(name, input.size);
    return { name, bytes: new Uint8Array(await input.arrayBuffer()) };
  }
  if (typeof input === 'object' && input !== null)
    return textFile(`${role}.json`, JSON.stringify(input, asJson));
  throw new InputError(`inputs.${role} must be a file or an array, not ${String(input)}`);
}
