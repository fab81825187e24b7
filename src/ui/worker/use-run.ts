import { useEffect, useState, useSyncExternalStore } from 'react';
import type { DataCell, RunCell } from '../../notebook/document';
import type { TaskTypes } from '../../tasks/task';
import type { FileContents } from './host';
import { RunStore, type RunSnapshot } from './run-store';

export interface RunHandle<T extends TaskTypes = TaskTypes> extends RunSnapshot<T> {
  cancel: () => void;
  restart: () => void;
}

/** Runs a cell, and runs it anew whenever it changes. */
export function useRun(data: DataCell, cell: RunCell, files?: FileContents): RunHandle {
  const [store] = useState(() => new RunStore());
  useEffect(() => {
    store.start(data, cell, files);
    return store.cancel;
  }, [store, data, cell, files]);
  const snapshot = useSyncExternalStore(store.subscribe, store.snapshot);
  return { ...snapshot, cancel: store.cancel, restart: () => store.start(data, cell, files) };
}
