import { cachedDownload, type DownloadOptions, type FileCache } from '../../data/catalog/download';
import { InputError } from '../../data/errors';
import { vettedGpu } from '../../kernels/device/verdict';
import type { FileContents } from '../../notebook/files';
import type { Host } from '../../notebook/host';
import { browserVerdicts, openBrowserGpu } from './gpu';

const CACHE_NAME = 'credence-catalog-1';

const cache: FileCache = {
  async get({ url }) {
    const stored = await (await caches.open(CACHE_NAME)).match(url);
    return stored && new Uint8Array(await stored.arrayBuffer());
  },
  put: async ({ url }, bytes) => (await caches.open(CACHE_NAME)).put(url, new Response(bytes)),
};

export function browserHost(
  files: FileContents = new Map(),
  onProgress?: DownloadOptions['onProgress'],
): Host {
  return {
    readFile: async (file) => {
      const bytes = files.get(file.sha256);
      if (!bytes) throw new InputError(`${file.name}: this file is not open here; add it again`);
      return bytes;
    },
    fetchFile: (file) =>
      cachedDownload(file, { cache, onProgress, advice: 'Check your connection, then run again.' }),
    openGpu: vettedGpu(openBrowserGpu, browserVerdicts),
  };
}
