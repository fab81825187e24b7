import { download, type RemoteFile } from '../../data/catalog/entry';
import { InputError } from '../../data/errors';
import { sha256 } from '../../data/source-file';
import { openWebGpu, type Backend } from '../../engine';
import type { FileContents } from '../../notebook/files';
import type { Host } from '../../notebook/host';

async function fetchFile(file: RemoteFile): Promise<Uint8Array> {
  // Storage may be refused or full, which only costs another download.
  const cache = await caches.open('credence-catalog-1').catch(() => undefined);
  const stored = await (await cache?.match(file.url))?.arrayBuffer();
  if (stored && (await sha256(new Uint8Array(stored))) === file.sha256) return new Uint8Array(stored);
  const bytes = await download(file, 'Check your connection, then run again.');
  await cache?.put(file.url, new Response(new Uint8Array(bytes))).catch(() => {});
  return bytes;
}

async function openGpu(): Promise<Backend | string> {
  if (!isSecureContext) return 'WebGPU needs https or localhost';
  return (await openWebGpu(navigator.gpu).catch(() => undefined)) ?? 'this browser offers no WebGPU adapter';
}

export function browserHost(files: FileContents = new Map()): Host {
  let gpu: Promise<Backend | string> | undefined;
  return {
    readFile: async (file) => {
      const bytes = files.get(file.sha256);
      if (!bytes) throw new InputError(`${file.name}: this file is not open here; add it again`);
      return bytes;
    },
    fetchFile,
    openGpu: () => (gpu ??= openGpu()),
  };
}
