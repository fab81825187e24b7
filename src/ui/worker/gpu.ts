import type { DBSchema } from 'idb';
import { openWebGpu, type WebGpuBackend } from '../../engine';
import type { VerdictStore } from '../../kernels/device/verdict';
import { brieflyOpened } from '../storage/briefly';

const NAME = 'credence-devices';

export async function openBrowserGpu(): Promise<WebGpuBackend | string> {
  if (!isSecureContext) return 'WebGPU needs https or localhost';
  return (await openWebGpu(navigator.gpu).catch(() => undefined)) ?? 'this browser offers no WebGPU adapter';
}

interface Schema extends DBSchema {
  /** By adapter. */
  verdicts: { key: string; value: unknown };
}

const withVerdicts = brieflyOpened<Schema>(NAME, (empty) => empty.createObjectStore('verdicts'));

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
