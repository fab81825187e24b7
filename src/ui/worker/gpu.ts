import { openDB, type IDBPDatabase } from 'idb';
import { openWebGpu, type WebGpuBackend } from '../../engine';
import type { VerdictStore } from '../../kernels/device/verdict';

const NAME = 'credence-devices';

export async function openBrowserGpu(): Promise<WebGpuBackend | string> {
  if (!isSecureContext) return 'WebGPU needs https or localhost';
  return (await openWebGpu(navigator.gpu).catch(() => undefined)) ?? 'this browser offers no WebGPU adapter';
}

async function withVerdicts<T>(action: (database: IDBPDatabase) => Promise<T>): Promise<T> {
  const database = await openDB(NAME, 1, {
    upgrade: (created) => void created.createObjectStore('verdicts'),
  });
  return action(database).finally(() => database.close());
}

export const browserVerdicts: VerdictStore = {
  runtime: navigator.userAgent,
  read: (adapter) => withVerdicts((database) => database.get('verdicts', adapter)),
  write: async (adapter, verdict) => {
    await withVerdicts((database) => database.put('verdicts', verdict, adapter));
  },
  // A browser that blocks storage refuses locks too.
  alone: async (work) => {
    const mayLock = await navigator.locks.query().catch(() => undefined);
    return mayLock ? navigator.locks.request(NAME, work) : work();
  },
};
