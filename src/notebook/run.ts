import type { SavedArrays } from '../data/formats/write-npz';
import { chooseBackend, type Backend } from '../engine';
import type { Fitted, Implementation, Method, Progress, Settings } from '../methods/method';
import { inheritedSettings, resolveSettings } from '../methods/settings';
import type { Effort, TaskTypes } from '../tasks/task';
import type { RunCell } from './document';
import type { Host } from './host';
import type { LoadedData } from './load-data';

interface Setup<T extends TaskTypes> {
  cell: RunCell;
  method: Method<T>;
  implementation: Implementation<T, Settings>;
  settings: Settings;
  data: T['data'];
  split: T['split'];
  backend: Backend;
  /** Why `auto` passed over WebGPU. */
  reason?: string;
}

/** One method on one split. It holds device memory until it is disposed of. */
export class Run<T extends TaskTypes = TaskTypes> {
  readonly setup: Setup<T>;
  readonly warnings: string[];
  /** The model as it stands, from the moment it can predict. */
  model: T['model'] | undefined;
  private readonly resources: Disposable[] = [];

  private constructor(setup: Setup<T>) {
    this.setup = setup;
    this.warnings = [...setup.data.warnings, ...setup.split.warnings];
  }

  /** Refuses bad settings and unsuitable data before any work starts. */
  static async open<T extends TaskTypes>(
    cell: RunCell,
    method: Method<T>,
    loaded: LoadedData<T>,
    host: Host,
    splitSeed = cell.seed,
  ): Promise<Run<T>> {
    const settings = resolveSettings(method, cell.preset, cell.settings);
    const { data } = loaded;
    const split = method.task.split(data, {
      split: cell.holdout === undefined ? loaded.split : { share: cell.holdout },
      seed: splitSeed,
      protocol: settings.protocol?.toString(),
    });
    const problem = method.task.problem(data, split);
    const implementation = await method.load();
    implementation.check?.(problem, settings);
    const choice = await chooseBackend(
      cell.backend,
      () => host.openGpu(cell.backend),
      implementation.probe(problem, settings),
      host.threads,
    );
    return new Run({ cell, method, implementation, settings, data, split, ...choice });
  }

  /** Another method, with its own defaults, on the same split. */
  beside(method: Method<T>, loaded: LoadedData<T>, host: Host): Promise<Run<T>> {
    const settings = inheritedSettings(method, this.setup.settings);
    return Run.open({ ...this.pinnedCell, method: method.id, settings }, method, loaded, host);
  }

  /** Trains for as long as the caller keeps asking. */
  async *train(): AsyncGenerator<Progress<T['model']>, Fitted<T['model']>, void> {
    const { cell, method, implementation, settings, data, split, backend } = this.setup;
    const fitting: AsyncIterator<Progress<T['model']>, Fitted<T['model']>> = implementation.fit(
      method.task.problem(data, split),
      settings,
      {
        backend,
        seed: cell.seed,
        warn: (message) => this.warnings.push(message),
        keep: (resource) => {
          this.resources.push(resource);
          return resource;
        },
      },
    );
    try {
      for (;;) {
        const next = await fitting.next();
        this.model = next.value.model ?? this.model;
        if (next.done) return next.value;
        yield next.value;
      }
    } finally {
      await fitting.return?.();
    }
  }

  /** Waits for `onProgress`, which may stop the run by throwing. */
  async trainToEnd(onProgress?: (progress: Progress<T['model']>) => unknown): Promise<Fitted<T['model']>> {
    const training: AsyncIterator<Progress<T['model']>, Fitted<T['model']>> = this.train();
    try {
      for (;;) {
        const next = await training.next();
        if (next.done) return next.value;
        await onProgress?.(next.value);
      }
    } finally {
      await training.return?.();
    }
  }

  /** Predicts and scores with the model as it stands, on the run's own split or on another. */
  assess(effort: Effort, split: T['split'] = this.setup.split): Promise<T['result']> {
    if (this.model === undefined) throw new Error('The run has no model yet');
    return this.setup.method.task.assess(this.setup.data, split, this.model, effort);
  }

  /** Joint draws from the posterior, as the arrays of an npz file. Not every method can give them. */
  async sample(count: number): Promise<SavedArrays | undefined> {
    return this.model === undefined
      ? undefined
      : this.setup.method.task.sample(this.setup.data, this.model, count);
  }

  /** The cell with every choice written out, so that running it again gives the same result. */
  get pinnedCell(): RunCell {
    const { cell, settings, backend } = this.setup;
    return { ...cell, settings, backend: backend.name };
  }

  [Symbol.dispose](): void {
    for (const resource of this.resources.splice(0)) resource[Symbol.dispose]();
  }
}
