import { proxy, wrap, type Remote } from 'comlink';
import type { TaskTypes } from '../../tasks/task';
import type { FileContents } from '../../notebook/files';
import type { Launch } from './launch';
import { INITIAL_STATE, type RunState } from './run-state';
import type { RunWorker } from './run.worker';

export interface RunSnapshot<T extends TaskTypes = TaskTypes> {
  launch?: Launch;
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

  readonly cancel = (): void => {
    if (this.thread) this.update({ status: 'cancelled' });
  };

  /** Shows a stored result, unless a run has started since. */
  restore(state: RunState, launch: Launch): void {
    if (this.current.launch) return;
    this.current = { state, launch };
    this.update({});
  }

  start(launch: Launch, files: FileContents): void {
    const { data, cell } = launch;
    this.thread?.terminate();
    const thread = new Worker(new URL('./run.worker.ts', import.meta.url), { type: 'module' });
    const worker = wrap<RunWorker>(thread);
    const receive = (change: Partial<RunState>): void => {
      if (this.thread === thread) this.update(change);
    };
    const mourn = (): void =>
      receive({ status: 'failed', error: 'The background worker stopped. Run again, or reload the page.' });
    thread.addEventListener('error', mourn);
    // A worker that is ended from outside sends no event, but its lock comes free.
    void worker.holdLock().then((name?: string) => void (name && navigator.locks.request(name, mourn)));
    this.thread = thread;
    // The data stays on show, so that the page does not jump when a setting changes.
    const isSameData = JSON.stringify(this.current.launch?.data) === JSON.stringify(data);
    const { data: shown, usualHoldout } = isSameData ? this.current.state : INITIAL_STATE;
    this.current = {
      state: { ...INITIAL_STATE, status: 'loading', data: shown, usualHoldout },
      worker,
      launch,
    };
    this.update({});
    // The answer waits for the tasks in which pictures are painted.
    const show = async (change: Partial<RunState>): Promise<void> => {
      receive(change);
      await new Promise((resolve) => setTimeout(resolve));
    };
    void worker.start(data, cell, files, proxy(show));
  }

  private update(change: Partial<RunState>): void {
    if (change.status === 'failed' || change.status === 'cancelled') {
      this.thread?.terminate();
      this.thread = undefined;
    }
    this.current = {
      ...this.current,
      state: { ...this.current.state, ...change },
      worker: this.thread && this.current.worker,
    };
    for (const listener of this.listeners) listener();
  }
}
