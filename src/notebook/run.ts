import { misfit, Misfit } from '../data/errors';
import type { SavedArrays } from '../data/formats/write-npz';
import { chooseBackend, DeviceLost } from '../engine';
import { Memory } from '../methods/memory';
import type { Fitted, Method, Progress } from '../methods/method';
import { inheritedSettings } from '../methods/settings';
import type { Effort, TaskTypes } from '../tasks/task';
import { Checkpoints, Interrupted } from './checkpoints';
import { digestOf } from './digest';
import type { RunCell } from './document';
import { withDoubts } from './doubts';
import type { Host } from './host';
import type { LoadedData } from './load-data';
import { writeSavedModel } from './saved-model';
import { namesOf, setUp, type Setup } from './setup';

function addOnce(list: string[], item: string): void {
  if (!list.includes(item)) list.push(item);
}

/** One method on one split. It holds device memory until it is disposed of. */
export class Run<T extends TaskTypes = TaskTypes> {
  readonly setup: Setup<T>;
  readonly warnings: string[];
  /** The model as it stands, from the moment it can predict. */
  model: T['model'] | undefined;
  network: Fitted<T['model']>['network'];
  private readonly host: Host;
  private readonly checkpoints: Checkpoints;
  private readonly resources: Disposable[] = [];
  /** Those of training, which a resumed run would not meet again. */
  private readonly fitWarnings: string[] = [];
  private memory = new Memory();
  private progress: Progress<T['model']> | undefined;
  private isFitted = false;
  private losses = 0;

  private constructor(setup: Setup<T>, host: Host, checkpoints: Checkpoints, warnings: string[]) {
    this.setup = setup;
    this.host = host;
    this.checkpoints = checkpoints;
    this.warnings = warnings;
  }

  static async open<T extends TaskTypes>(
    cell: RunCell,
    method: Method<T>,
    loaded: LoadedData<T>,
    host: Host,
    splitSeed = cell.seed,
  ): Promise<Run<T>> {
    const warnings: string[] = [];
    const checkpoints = new Checkpoints(loaded.trained ? undefined : host.checkpoints, (message) =>
      addOnce(warnings, message),
    );
    const setup = await setUp(cell, method, loaded, { host, checkpoints, splitSeed });
    warnings.unshift(...setup.data.warnings.concat(setup.split.warnings));
    const run = new Run(setup, host, checkpoints, warnings);
    if (checkpoints.latest) {
      const message = `The run goes on from ${run.resumption}.`;
      run.warn(message);
      host.checkpoints?.onResume?.(message);
    }
    return run;
  }

  /** Another method, with its own defaults, on the same split. */
  beside(method: Method<T>, loaded: LoadedData<T>, host: Host): Promise<Run<T>> {
    const settings = inheritedSettings(method, this.setup.settings);
    return Run.open(
      { ...this.pinnedCell, method: method.id, settings },
      method,
      { ...loaded, trained: undefined },
      { ...host, checkpoints: undefined },
    );
  }

  /** Trains for as long as the caller keeps asking. If the GPU is lost, it goes on from the last checkpoint. */
  async *train(): AsyncGenerator<Progress<T['model']>, Fitted<T['model']>, void> {
    for (;;) {
      try {
        return yield* this.fit();
      } catch (error) {
        if (error instanceof Misfit) throw misfit(namesOf(this.setup), error.message);
        await this.replaceDevice(error);
      }
    }
  }

  private async *fit(): AsyncGenerator<Progress<T['model']>, Fitted<T['model']>, void> {
    const { cell, method, implementation, settings, data, split, backend, trained } = this.setup;
    const { latest } = this.checkpoints;
    this.memory = trained
      ? new Memory(trained.model, true)
      : new Memory(this.isFitted ? { learned: this.memory.learned } : latest);
    const warn = (message: string): void => {
      addOnce(this.fitWarnings, message);
      this.warn(message);
    };
    latest?.warnings.forEach(warn);
    const fitting: AsyncIterator<Progress<T['model']>, Fitted<T['model']>> = implementation.fit(
      method.task.problem(data, split),
      settings,
      {
        backend,
        seed: trained?.model.seed ?? cell.seed,
        memory: this.memory,
        warn,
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
        if (next.done) {
          this.isFitted = true;
          this.checkpoints.latest = undefined;
          this.network = next.value.network;
          return trained ? { ...next.value, steps: 0 } : next.value;
        }
        this.progress = next.value;
        if (this.checkpoints.isDue && (this.host.checkpoints ?? backend.name === 'webgpu'))
          await this.checkpoint();
        yield next.value;
      }
    } finally {
      await fitting.return?.();
    }
  }

  /** Call only while training waits at a report. It tells whether the host has the checkpoint. */
  async checkpoint(): Promise<boolean> {
    const { progress, setup, memory, fitWarnings } = this;
    if (!progress || setup.trained) return false;
    const { phase, step } = progress;
    return this.checkpoints.take(async () => ({
      ...(await memory.recollect()),
      identity: setup.identity,
      backend: setup.backend.name,
      phase,
      step,
      warnings: [...fitWarnings],
    }));
  }

  private get resumption(): string {
    const { latest } = this.checkpoints;
    if (this.isFitted) return 'what it had learned';
    return latest ? `its checkpoint at step ${latest.step}` : 'the beginning';
  }

  private warn(message: string): void {
    addOnce(this.warnings, message);
  }

  /** Asks for a new GPU once. After that, or without one, `auto` takes the CPU, and `webgpu` fails. */
  private async replaceDevice(error: unknown): Promise<void> {
    if (!(error instanceof DeviceLost)) throw error;
    const { cell } = this.setup;
    this[Symbol.dispose]();
    this.model = undefined;
    const gpu = this.losses++ === 0 ? await this.host.openGpu(cell.backend) : 'the GPU was lost twice';
    if (typeof gpu === 'string' && cell.backend !== 'auto') throw error;
    const choice = await chooseBackend(cell.backend, async () => gpu, undefined, this.host.threads);
    Object.assign(this.setup, choice);
    this.warn(
      `The GPU device was lost, so the run went on from ${this.resumption}, on ${choice.backend.name}.`,
    );
  }

  /** The model file, once a method that learns anything has trained. */
  async save(): Promise<Uint8Array<ArrayBuffer> | undefined> {
    if (!this.canBeSaved) return undefined;
    const { cell, method, implementation, settings, data, split, backend, origin, equations } = this.setup;
    const isTransductive =
      implementation.isTransductive?.(method.task.problem(data, split), settings) ?? false;
    return writeSavedModel({
      method: method.id,
      settings,
      seed: cell.seed,
      backend: backend.name,
      source: origin?.source,
      holdout: cell.holdout,
      digest: origin?.source.kind === 'files' ? digestOf(method.task, data) : undefined,
      equations,
      layout: method.task.layoutOf?.(data, isTransductive, split) ?? { target: [], controls: [] },
      learned: this.memory.learned,
    });
  }

  get canBeSaved(): boolean {
    return this.isFitted && !this.setup.trained && Object.keys(this.memory.learned).length > 0;
  }

  /** Waits for `onProgress`, which may stop the run by throwing. */
  async trainToEnd(onProgress?: (progress: Progress<T['model']>) => unknown): Promise<Fitted<T['model']>> {
    const training: AsyncIterator<Progress<T['model']>, Fitted<T['model']>> = this.train();
    using stop = this.host.checkpoints?.listen?.();
    try {
      for (;;) {
        const next = await training.next();
        if (next.done) return next.value;
        await onProgress?.(next.value);
        if (await stop?.isAsked()) throw new Interrupted(await this.farewell(next.value));
      }
    } finally {
      await training.return?.();
    }
  }

  private async farewell({ step, steps }: Progress<unknown>): Promise<string> {
    const isKept = await this.checkpoint();
    return `Stopped at step ${step} of ${steps}. ${isKept ? 'The same command goes on from there.' : 'No checkpoint was saved.'}`;
  }

  /** Predicts and scores with the model as it stands, on the run's own split or on another. */
  async assess(effort: Effort, split: T['split'] = this.setup.split): Promise<T['result']> {
    if (this.model === undefined) throw new Error('The run has no model yet');
    try {
      const result = await this.setup.method.task.assess(this.setup.data, split, this.model, effort);
      return effort === 'full' ? withDoubts(result) : result;
    } catch (error) {
      if (!this.isFitted) throw error;
      await this.replaceDevice(error);
      await this.trainToEnd();
      return this.assess(effort, split);
    }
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
