// Our own binary files: a line that names the format, its version and the SHA-256 of the rest, which is CBOR (RFC 8949 and 8746).
import { InputError } from '../errors';
import { assertNotNewer } from '../schema';
import { sha256, type SourceFile } from '../source-file';
import { joined } from './binary';

export interface SealedFormat {
  /** The first word of the file. */
  id: string;
  version: number;
  /** What people call such a file. */
  title: string;
}

const LONGEST_HEADING = 128;

const headingOf = (bytes: Uint8Array): string =>
  new TextDecoder('latin1').decode(bytes.subarray(0, LONGEST_HEADING));

export function isSealed({ id }: SealedFormat, bytes: Uint8Array): boolean {
  return headingOf(bytes).startsWith(`${id} `);
}

export async function seal({ id, version }: SealedFormat, value: unknown): Promise<Uint8Array<ArrayBuffer>> {
  const body = (await import('cborg/extended')).encode(value);
  return joined([new TextEncoder().encode(`${id} ${version} ${await sha256(body)}\n`), body]);
}

export async function unseal(format: SealedFormat, { name, bytes }: SourceFile): Promise<unknown> {
  if (!isSealed(format, bytes)) throw new InputError(`${name}: this is not a ${format.title} of Credence`);
  const [heading = '', version, hash] = /^\S+ (\d+) (\S+)\r?\n/.exec(headingOf(bytes)) ?? [];
  assertNotNewer(name, Number(version), format.version);
  const damaged = (cause: string): InputError =>
    new InputError(`${name}: the ${format.title} is cut short or damaged, since ${cause}; copy it again`);
  // Typed arrays are read from whole buffers, which a Buffer of Node need not be.
  const body = new Uint8Array(bytes.subarray(heading.length));
  if (hash !== (await sha256(body))) throw damaged('it does not match its checksum');
  const { decode } = await import('cborg/extended');
  try {
    return decode(body) as unknown;
  } catch {
    throw damaged('its contents are not CBOR');
  }
}
