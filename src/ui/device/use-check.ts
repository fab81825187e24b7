import { proxy, wrap } from 'comlink';
import { useEffect, useState } from 'react';
import type { DeviceReport } from '../../kernels/device/report';
import type { DeviceWorker } from './device.worker';

export interface Check {
  report?: DeviceReport;
  /** The report to copy, once it is whole. */
  text?: string;
  error?: string;
}

/** Checks the device once, in a worker that ends with the check or the view. */
export function useCheck(): Check {
  const [check, setCheck] = useState<Check>({});
  useEffect(() => {
    const thread = new Worker(new URL('./device.worker.ts', import.meta.url), { type: 'module' });
    const finish = (last: Check): void => {
      setCheck((before) => ({ ...before, ...last }));
      thread.terminate();
    };
    thread.addEventListener('error', () =>
      finish({ error: 'The background worker stopped. Reload the page.' }),
    );
    void wrap<DeviceWorker>(thread)(
      proxy((report) => setCheck((before) => (before.text ? before : { report }))),
    ).then(finish, (error: unknown) => finish({ error: `The check stopped: ${String(error)}` }));
    return () => thread.terminate();
  }, []);
  return check;
}
