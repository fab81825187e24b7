import { InputError } from '../errors';
import { assertUnpackedSize, MOST_BYTES } from '../limits';
import type { Unpacking } from './open';
import { joined } from './binary';

/** Counts unpacked bytes against the limit that a file shares with the archives inside it. */
export function spend(name: string, bytes: number, { bytesLeft }: Unpacking): void {
  bytesLeft.count -= bytes;
  assertUnpackedSize(name, MOST_BYTES - bytesLeft.count);
}

/** Stops as soon as the limit is passed, whatever size the data claims. The checksum is verified. */
export async function inflate(
  name: string,
  bytes: Uint8Array,
  format: 'gzip' | 'deflate',
  unpacking: Unpacking,
): Promise<Uint8Array> {
  let at = 0;
  // Small pieces, since the browser unpacks each one whole.
  const source = new ReadableStream<BufferSource>({
    pull: (stream) =>
      at < bytes.length
        ? stream.enqueue(new Uint8Array(bytes.subarray(at, (at += 1 << 16))))
        : stream.close(),
  });
  const reader = source.pipeThrough(new DecompressionStream(format)).getReader();
  const pieces: Uint8Array[] = [];
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      spend(name, next.value.length, unpacking);
      pieces.push(next.value);
    }
  } catch (error) {
    reader.cancel().catch(() => {});
    if (error instanceof InputError) throw error;
    throw new InputError(`${name}: the compressed data is cut short or damaged; copy or download it again`);
  }
  return joined(pieces);
}
