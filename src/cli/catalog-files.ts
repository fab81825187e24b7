import { mkdir, readdir, readFile, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { cachedDownload, type FileCache } from '../data/catalog/download';
import type { RemoteFile } from '../data/catalog/entry';
import { sha256 } from '../data/source-file';
import { writeWhole } from './files';

/** The file under `folder` that has this content, whatever it is called. */
export async function findByHash(
  folder: string | undefined,
  file: Pick<RemoteFile, 'bytes' | 'sha256'>,
): Promise<Uint8Array | undefined> {
  if (!folder) return undefined;
  for (const name of await readdir(folder, { recursive: true }).catch(() => [])) {
    const path = join(folder, name);
    const found = await stat(path).catch(() => undefined);
    if (!found?.isFile() || found.size !== file.bytes) continue;
    const bytes = await readFile(path);
    if ((await sha256(bytes)) === file.sha256) return bytes;
  }
  return undefined;
}

export function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'credence');
}

export function folderCache(folder: string): FileCache {
  return {
    get: (file) => readFile(join(folder, file.sha256)),
    async put(file, bytes) {
      await mkdir(folder, { recursive: true });
      await writeWhole(join(folder, file.sha256), bytes);
    },
  };
}

/** Looks in CREDENCE_DATA_DIR, then in the cache, and only then downloads. */
export async function fetchCatalogFile(file: RemoteFile): Promise<Uint8Array> {
  let printed = -1;
  const onProgress = (_: RemoteFile, bytes: number): void => {
    const quarters = Math.floor((4 * bytes) / file.bytes);
    if (quarters > printed)
      process.stderr.write(
        `Downloading ${file.name}: ${25 * quarters}% of ${Math.ceil(file.bytes / 1000)} kB\n`,
      );
    printed = quarters;
  };
  const cache = folderCache(cacheFolder());
  const advice = 'Try again, or put the file in a folder and name that folder in CREDENCE_DATA_DIR.';
  return (
    (await findByHash(process.env.CREDENCE_DATA_DIR, file)) ??
    cachedDownload(file, { cache, advice, onProgress })
  );
}
