import { useEffect, useEffectEvent, useState, useSyncExternalStore } from 'react';
import type { FileContents } from '../../notebook/files';
import type { TaskTypes } from '../../tasks/task';
import { hasCheckpoint } from '../storage/checkpoints';
import { loadResult, saveResult, type StoredResult } from '../storage/library';
import { signatureOf, type Launch } from './launch';
import { RunStore, type RunSnapshot } from './run-store';

export interface RunHandle<T extends TaskTypes = TaskTypes> extends RunSnapshot<T> {
  /** The cell or its data has changed since the run started. */
  isStale: boolean;
  /** An earlier run of these cells did not end, and has left a checkpoint. */
  isInterrupted: boolean;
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

  const signature = signatureOf(current);
  const isAtRest = worker === undefined;
  const [interrupted, setInterrupted] = useState<string>();
  useEffect(() => {
    if (isAtRest) void hasCheckpoint(signature).then((has) => setInterrupted(has ? signature : undefined));
  }, [signature, isAtRest]);

  return {
    ...snapshot,
    isInterrupted: isAtRest && interrupted === signature,
    isStale: launch !== undefined && signatureOf(launch) !== signature,
    cancel: store.cancel,
    restart,
  };
}
