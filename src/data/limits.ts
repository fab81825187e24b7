// What a file may ask of the machine. Each limit is checked before the work that it guards.
import { InputError } from './errors';

const MIB = 2 ** 20;

/** A file as it is given, and all that it unpacks to. */
export const MOST_BYTES = 512 * MIB;
/** JSON, XML and workbooks become objects, which take many times their size. */
export const MOST_MARKUP_BYTES = 128 * MIB;
export const MOST_CELLS = 64_000_000;
export const MOST_COLUMNS = 100_000;
export const MOST_NODES = 16_000_000;
export const MOST_PARTS = 1000;
export const DEEPEST_NESTING = 64;
export const DEEPEST_ARCHIVE = 3;

function sizeError(name: string, what: string, limit: number): InputError {
  return new InputError(`${name}: ${what}, and the limit is ${limit / MIB} MiB`);
}

/** Call before reading a file, so that one past the limit is refused at once. */
export function assertReadableSize(name: string, bytes: number, limit = MOST_BYTES): void {
  if (bytes > limit) throw sizeError(name, `the file has ${Math.ceil(bytes / MIB)} MiB`, limit);
}

export function assertUnpackedSize(name: string, bytes: number, limit = MOST_BYTES): void {
  if (bytes > limit) throw sizeError(name, `it unpacks to ${Math.ceil(bytes / MIB)} MiB or more`, limit);
}

export function assertAtMost(place: string, count: number, limit: number, things: string): void {
  if (count > limit)
    throw new InputError(`${place}: more than the limit of ${limit.toLocaleString('en-US')} ${things}`);
}
