import { InputError } from './errors';

export interface SourceFile {
  name: string;
  bytes: Uint8Array;
}

const LARGEST_FILE_MIB = 256;

/** Call before reading a file, so that one past the limit is refused at once. */
export function assertReadableSize(name: string, bytes: number): void {
  if (bytes <= LARGEST_FILE_MIB * 2 ** 20) return;
  throw new InputError(
    `${name}: the file has ${Math.ceil(bytes / 2 ** 20)} MiB, and the limit is ${LARGEST_FILE_MIB} MiB`,
  );
}

export function textFile(name: string, text: string): SourceFile {
  return { name, bytes: new TextEncoder().encode(text) };
}

export async function sha256(bytes: Uint8Array): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', new Uint8Array(bytes));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
