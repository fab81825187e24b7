import { wrap } from 'comlink';
import { useEffect, useState } from 'react';
import type { Inspection } from '../../notebook/inspect/inspect';
import type { Import } from './dropped';
import type { ImportWorker } from './import.worker';

export interface Inspected {
  of: Import;
  /** Text where the files could not be looked at at all. */
  result: Inspection | string;
}

/** The latest finished inspection. Each has a worker of its own, so a correction ends the work that it outdates. */
export function useInspection(current: Import): Inspected | undefined {
  const [inspected, setInspected] = useState<Inspected>();
  useEffect(() => {
    const thread = new Worker(new URL('./import.worker.ts', import.meta.url), { type: 'module' });
    const finish = (result: Inspected['result']): void => {
      setInspected({ of: current, result });
      thread.terminate();
    };
    thread.addEventListener('error', () =>
      finish('The background worker stopped. Add the files again, or reload the page.'),
    );
    void wrap<ImportWorker>(thread)(current).then(finish);
    return () => thread.terminate();
  }, [current]);
  return inspected;
}
