import { proxy, wrap, type Remote } from 'comlink';
import type { DataCell, RunCell } from '../../notebook/document';
import type { TaskTypes } from '../../tasks/task';
import type { FileContents } from './host';
import { INITIAL_STATE, type RunState } from './run-state';
import type { RunWorker } from './run.worker';

export interface RunSnapshot<T extends TaskTypes = TaskTypes> {
  state: RunState<T>;
  /** Absent once the run is cancelled or has failed. */
  worker?: Remote<RunWorker>;
}

/** The page's side of a run. Each run has a worker of its own, and ending it frees all that the run held. */
export class RunStore {
  private current: RunSnapshot = { state: INITIAL_STATE };
  private thread: Worker | undefined;
  private readonly listeners = new Set<() => void>();

  readonly snapshot = (): RunSnapshot => this.current;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  readonly cancel = (): void => this.update({ status: 'cancelled' });

  start(data: DataCell, cell: RunCell, files?: FileContents): void {
    this.thread?.terminate();
    const thread = new Worker(new URL('./run.worker.ts', import.meta.url), { type: 'module' });
    const worker = wrap<RunWorker>(thread);
    const receive = (change: Partial<RunState>): void => {
      if (this.thread === thread) this.update(change);
    };
    thread.addEventListener('error', () =>
      receive({ status: 'failed', error: 'The background worker stopped. Run again, or reload the page.' }),
    );
    this.thread = thread;
    // The data stays on show, so that the page does not jump when a setting changes.
    const { data: shown, usualHoldout } = this.current.state;
    this.current = { state: { ...INITIAL_STATE, data: shown, usualHoldout }, worker };
    this.update({});
    void worker.start(data, cell, files, proxy(receive));
  }

  private update(change: Partial<RunState>): void {
    if (change.status === 'failed' || change.status === 'cancelled') {
      this.thread?.terminate();
      this.thread = undefined;
    }
    this.current = {
      state: { ...this.current.state, ...change },
      worker: this.thread && this.current.worker,
    };
    for (const listener of this.listeners) listener();
  }
}
