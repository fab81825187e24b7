// Gets a catalog file once: from the cache if it is whole there, and otherwise from its address.
import { InputError } from '../errors';
import { sha256 } from '../source-file';
import type { RemoteFile } from './entry';

/** Where a host keeps verified files. It may fail, which only costs another download. */
export interface FileCache {
  get: (file: RemoteFile) => Promise<Uint8Array | undefined>;
  put: (file: RemoteFile, bytes: Uint8Array<ArrayBuffer>) => Promise<void>;
}

export interface DownloadOptions {
  cache: FileCache;
  /** What the user can do about a failure. */
  advice: string;
  onProgress?: (file: RemoteFile, bytes: number) => void;
  /** How long the server may stay silent. */
  patienceSeconds?: number;
}

async function download(
  file: RemoteFile,
  { advice, onProgress, patienceSeconds = 30 }: DownloadOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const failure = (cause: string): InputError =>
    new InputError(`${file.name}: cannot download ${file.url}: ${cause}. ${advice}`);
  const stop = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const wait = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => stop.abort(), 1000 * patienceSeconds);
  };
  try {
    wait();
    const response = await fetch(file.url, { signal: stop.signal, credentials: 'omit' }).catch(
      () => undefined,
    );
    if (!response) throw failure('there is no network, or the server does not answer');
    if (!response.ok) throw failure(`the server answered with error ${response.status}`);
    const bytes = new Uint8Array(file.bytes);
    const reader = response.body?.getReader();
    let [count, start] = [0, ''];
    while (count <= file.bytes) {
      wait();
      const { value } = (await reader?.read().catch(() => undefined)) ?? {};
      if (!value) break;
      start ||= new TextDecoder().decode(value.subarray(0, 200));
      if (count + value.length <= file.bytes) bytes.set(value, count);
      count += value.length;
      onProgress?.(file, Math.min(count, file.bytes));
    }
    if (count === file.bytes && (await sha256(bytes)) === file.sha256) return bytes;
    if (/^\s*<(!doctype html|html)/i.test(start))
      throw failure('a web page came instead of the file, perhaps from a login or a proxy');
    throw failure(
      count < file.bytes
        ? `it was cut short after ${count} of ${file.bytes} bytes`
        : 'what came has the wrong sha256',
    );
  } finally {
    clearTimeout(timer);
    stop.abort();
  }
}

export async function cachedDownload(file: RemoteFile, options: DownloadOptions): Promise<Uint8Array> {
  const stored = await options.cache.get(file).catch(() => undefined);
  if (stored && (await sha256(stored)) === file.sha256) return stored;
  const bytes = await download(file, options);
  await options.cache.put(file, bytes).catch(() => {});
  return bytes;
}
