// Whether data is that of training, for what cannot be carried over to other data.
import { Misfit } from '../data/errors';
import { joined } from '../data/formats/binary';
import type { Features } from '../data/network/features';
import { sha256 } from '../data/source-file';
import { remember, type Remembering } from './memory';

export const arraysOfFeatures = ({ rowStart, column, value }: Features): ArrayBufferView[] => [
  rowStart,
  column,
  value,
];

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** Only a hash of each part is kept, under `name`. Saved models hold those, so the way to hash must not change. */
export async function isAsRemembered(
  context: Remembering,
  name: string,
  parts: readonly (readonly ArrayBufferView[])[],
): Promise<boolean> {
  if (!context.memory) return true;
  const hashes = (await Promise.all(parts.map((arrays) => sha256(joined(arrays.map(bytesOf)))))).join();
  return remember(context, name, () => hashes) === hashes;
}

/** `reason` is a sentence. */
export async function assertUnchanged(
  context: Remembering,
  name: string,
  arrays: readonly ArrayBufferView[],
  reason: string,
): Promise<void> {
  if (!(await isAsRemembered(context, `hash of ${name}`, [arrays])))
    throw new Misfit(`The ${name} have changed. ${reason}`);
}

/** For arrays of the same shapes. A gap equals a gap. */
export function isSameReadings(some: readonly Float64Array[], others: readonly Float64Array[]): boolean {
  return some.every((values, i) => values.every((value, j) => Object.is(value, others[i][j])));
}
