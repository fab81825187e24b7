// For a saved model whose learning cannot be carried over to other data.
import { Misfit } from '../data/errors';
import { joined } from '../data/formats/inflate';
import type { Features } from '../data/network/features';
import { sha256 } from '../data/source-file';
import { remember, type Remembering } from './memory';

export const arraysOfFeatures = ({ rowStart, column, value }: Features): ArrayBufferView[] => [
  rowStart,
  column,
  value,
];

/** Only a hash of the arrays is saved. `reason` is a sentence. */
export async function assertUnchanged(
  context: Remembering,
  name: string,
  arrays: readonly ArrayBufferView[],
  reason: string,
): Promise<void> {
  if (!context.memory) return;
  const hash = await sha256(
    joined(
      arrays.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength)),
    ),
  );
  if (remember(context, `hash of ${name}`, () => hash) !== hash)
    throw new Misfit(`The ${name} have changed. ${reason}`);
}
