import { mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { download, type RemoteFile } from '../data/catalog/entry';
import { sha256 } from '../data/source-file';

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

/** Looks in CREDENCE_DATA_DIR, then in the cache, and only then downloads. */
export async function fetchCatalogFile(file: RemoteFile): Promise<Uint8Array> {
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'credence');
  const local = (await findByHash(process.env.CREDENCE_DATA_DIR, file)) ?? (await findByHash(cache, file));
  if (local) return local;
  const bytes = await download(file, 'Put the file in a folder, and name that folder in CREDENCE_DATA_DIR.');
  // A cache that cannot be written only costs another download.
  await mkdir(cache, { recursive: true })
    .then(() => writeFile(join(cache, file.sha256), bytes))
    .catch(() => {});
  return bytes;
}
