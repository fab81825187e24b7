import { useEffect, useEffectEvent, useState, useSyncExternalStore } from 'react';
import type { FileContents } from '../../notebook/files';
import type { TaskTypes } from '../../tasks/task';
import { loadResult, saveResult, type StoredResult } from '../storage/library';
import { RunStore, type Launch, type RunSnapshot } from './run-store';

export interface RunHandle<T extends TaskTypes = TaskTypes> extends RunSnapshot<T> {
  /** The cell or its data has changed since the run started. */
  isStale: boolean;
  cancel: () => void;
  restart: () => void;
}

/** What a cell needs from its notebook in order to run. */
export interface RunContext {
  files: FileContents;
  /** Where results are kept, once the notebook is. */
  storedAs?: string;
  /** The cell runs whenever this rises above 0. */
  requests: number;
  /** A result that came with the notebook. */
  brought?: StoredResult;
}

function signatureOf(launch: Launch): string {
  return JSON.stringify(launch, (_, value: unknown) =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.entries(value)
          .filter(([, entry]) => entry !== undefined)
          .toSorted(([a], [b]) => (a < b ? -1 : 1))
      : value,
  );
}

export function useRun(current: Launch, { files, storedAs, requests, brought }: RunContext): RunHandle {
  const [store] = useState(() => new RunStore());
  const snapshot = useSyncExternalStore(store.subscribe, store.snapshot);
  const { state, launch, worker } = snapshot;
  const restart = (): void => store.start(current, files);

  const onRequest = useEffectEvent(restart);
  useEffect(() => {
    if (requests > 0) onRequest();
  }, [requests]);
  useEffect(() => store.cancel, [store]);
  useEffect(() => brought && store.restore(brought.state, brought.launch), [store, brought]);

  // The notebook reports a failing storage, and a result can be computed again.
  const cellId = current.cell.id;
  useEffect(() => {
    if (storedAs)
      loadResult(storedAs, cellId).then(
        (saved) => saved && store.restore(saved.state, saved.launch),
        () => {},
      );
  }, [store, storedAs, cellId]);
  useEffect(() => {
    if (storedAs && launch && (worker ?? brought) && state.status === 'done' && !state.isBrushed)
      saveResult(storedAs, { launch, state }).catch(() => {});
  }, [storedAs, launch, worker, brought, state]);

  return {
    ...snapshot,
    isStale: launch !== undefined && signatureOf(launch) !== signatureOf(current),
    cancel: store.cancel,
    restart,
  };
}
