import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { VerdictStore } from '../kernels/device/verdict';
import { cacheFolder } from './catalog-files';

/** A file for each adapter. One that is cut short does not parse, and the check is made again. */
export function nodeVerdicts(folder = join(cacheFolder(), 'devices')): VerdictStore {
  const fileOf = (adapter: string): string =>
    join(folder, `${adapter.replaceAll(/\W+/g, '-').slice(0, 200)}.json`);
  return {
    runtime: `Node ${process.versions.node} on ${process.platform}`,
    read: async (adapter): Promise<unknown> => JSON.parse(await readFile(fileOf(adapter), 'utf8')),
    async write(adapter, verdict) {
      await mkdir(folder, { recursive: true });
      await writeFile(fileOf(adapter), JSON.stringify(verdict));
    },
  };
}
