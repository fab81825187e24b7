import { InputError } from '../../data/errors';
import { BackendError, DeviceLost, WebGpuBackend } from '../../engine';
import type { Progress } from '../../methods/method';
import { methodById } from '../../methods/registry';
import type { DataCell, RunCell } from '../../notebook/document';
import { lossesTo } from '../../notebook/doubts';
import type { Host } from '../../notebook/host';
import type { LoadedData } from '../../notebook/load-data';
import { loadRun } from '../../notebook/load-run';
import { Run } from '../../notebook/run';
import type { Effort, TaskTypes } from '../../tasks/task';
import type { RunState } from './run-state';

/** Live previews may take this share of the time while a model trains. */
const PREVIEW_SHARE = 0.3;
const MILLISECONDS_BETWEEN_REPORTS = 60;
const LONGEST_TRACE = 400;

const letMessagesIn = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

export function failure(error: unknown): Partial<RunState> {
  const isExpected = error instanceof InputError || error instanceof BackendError;
  return {
    status: 'failed',
    error: isExpected ? error.message : `Something went wrong inside Credence: ${String(error)}`,
  };
}

/** The back end changes if the GPU is lost. */
function standingOf({ setup: { backend, reason }, warnings }: Run): Partial<RunState> {
  const dispatches = backend instanceof WebGpuBackend ? backend.dispatches : 0;
  return { backend: { name: backend.name, device: backend.device, reason }, warnings, dispatches };
}

/** The next step of training meets the same loss, and recovers from it. */
function leaveLossToTraining(error: unknown): void {
  if (!(error instanceof DeviceLost)) throw error;
}

/**
 * A run that a person is watching: it trains, shows drafts, runs the baselines, and solves again when
 * the split is brushed. One loop does all the work, so a solver is never used twice at once.
 */
export class LiveRun {
  private readonly publish: (change: Partial<RunState>) => void;
  private readonly baselines: Run[] = [];
  private readonly questions: ((run: Run) => Promise<void>)[] = [];
  private readonly trace: RunState['trace'] = [];
  private split: TaskTypes['split'] | undefined;
  /** Whether the result on show is behind the model or the split. */
  private isStale = false;
  private shown: Effort = 'draft';
  /** Those of the result on show. */
  private verdict: Pick<TaskTypes['result'], 'metrics' | 'warnings'> = { metrics: {}, warnings: [] };
  /** How many more reports training may make: 0 while it is paused. */
  private allowance = Infinity;
  private wake: () => void = () => {};

  /** How many changes the page has yet to show. */
  private unseen = 0;

  /** `send` settles once the page has shown the change. */
  constructor(send: (change: Partial<RunState>) => Promise<void>) {
    this.publish = (change) => {
      this.unseen++;
      void send(change).finally(() => this.unseen--);
    };
  }

  allow(reports: number): void {
    this.allowance = reports;
    this.wake();
  }

  setSplit(split: TaskTypes['split']): void {
    this.split = split;
    this.publish({ isBrushed: true });
    this.isStale = true;
    this.wake();
  }

  /** Asks the model, and the baselines that have trained, something between two pieces of other work. */
  ask<Answer>(question: (run: Run, baselines: readonly Run[]) => Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      this.questions.push((run) => question(run, this.baselines).then(resolve, reject));
      this.wake();
    });
  }

  /** Lives until its worker is ended, or until it fails. */
  async start(dataCell: DataCell, cell: RunCell, host: Host): Promise<void> {
    try {
      const method = methodById(cell.method);
      const loaded = await loadRun(dataCell, cell, host);
      this.publish({
        data: loaded.data,
        usualHoldout: 'share' in loaded.split ? loaded.split.share : undefined,
      });
      const run = await Run.open(cell, method, loaded, host);
      this.publish({ status: 'training', split: run.setup.split, ...standingOf(run) });
      await this.train(run);
      this.publish({ status: 'solving' });
      await this.show(run, 'full');
      this.publish({ canBeSaved: run.canBeSaved });
      await this.runBaselines(run, loaded, host);
      await this.follow(run);
    } catch (error) {
      this.publish(failure(error));
    }
  }

  private async train(run: Run): Promise<void> {
    const training = run.train();
    let [working, previewing, reported] = [0, 0, -Infinity];
    let unsent: RunState['progress'];
    let latest: Progress<unknown> | undefined;
    for (let next = await training.next(); ;) {
      if (next.done) {
        const { values, metrics } = next.value;
        return this.publish({ ...(unsent && { progress: unsent }), values, metrics, trace: this.trace });
      }
      this.record(next.value);
      // A pause between reports has no values, so those of the last report stay on show.
      latest = latest?.phase === next.value.phase ? { values: latest.values, ...next.value } : next.value;
      if (--this.allowance <= 0 || performance.now() - reported > MILLISECONDS_BETWEEN_REPORTS) {
        const { phase, step, steps, values } = latest;
        const secondsLeft = working > 0 && step > 0 ? ((working / 1000) * (steps - step)) / step : undefined;
        unsent = { phase, step, steps, secondsLeft };
        await letMessagesIn();
        // A page that draws more slowly than the model trains would fall behind for ever.
        if (this.unseen === 0 || this.allowance <= 0 || reported === -Infinity) {
          this.publish({ status: 'training', progress: unsent, values, trace: this.trace });
          unsent = undefined;
          this.isStale ||= this.allowance <= 0 || previewing <= PREVIEW_SHARE * (working + previewing);
        }
        previewing += await timed(() => this.attend(run).catch(leaveLossToTraining));
        if (this.allowance <= 0) {
          await run.checkpoint().catch(leaveLossToTraining);
          while (this.allowance <= 0) await this.pause(run);
          this.publish({ status: 'training' });
        }
        reported = performance.now();
      }
      const isSetUp = next.value.step > 0;
      const elapsed = await timed(async () => (next = await training.next()));
      if (isSetUp) working += elapsed;
    }
  }

  private record({ step, steps, values }: Progress<unknown>): void {
    if (!values) return;
    const spacing = steps / LONGEST_TRACE;
    if (step - (this.trace.at(-1)?.step ?? -Infinity) >= spacing) this.trace.push({ step, values });
  }

  private async pause(run: Run): Promise<void> {
    this.publish({ status: 'paused' });
    if (!this.isStale || run.model === undefined) await this.sleep();
    await this.attend(run).catch(leaveLossToTraining);
  }

  private async runBaselines(run: Run, loaded: LoadedData, host: Host): Promise<void> {
    const { cell, method } = run.setup;
    const { reference = method.id } = method.task;
    for (const id of new Set([...(reference === method.id ? [] : [reference]), ...cell.baselines])) {
      try {
        const baseline = await run.beside(methodById(id), loaded, host);
        let attended = performance.now();
        for await (const _ of baseline.train()) {
          if (performance.now() - attended < MILLISECONDS_BETWEEN_REPORTS) continue;
          await letMessagesIn();
          await this.attend(run);
          attended = performance.now();
        }
        this.baselines.push(baseline);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        run.warnings.push(`The baseline ${id} did not run. ${error.message}`);
        this.publish({ warnings: run.warnings });
      }
    }
  }

  /** Keeps the results in step with the brush: a draft at once, and the full solve when it rests. */
  private async follow(run: Run): Promise<never> {
    for (;;) {
      await this.attend(run);
      await letMessagesIn();
      if (!this.isStale && this.shown === 'draft') await this.show(run, 'full');
      await this.showBaselines(run);
      if (this.isStale) continue;
      this.publish({ status: 'done' });
      while (!this.isStale) {
        await this.sleep();
        await this.answerQuestions(run);
      }
      this.publish({ status: 'solving', baselines: {} });
    }
  }

  private async showBaselines(run: Run): Promise<void> {
    const scores: Record<string, Record<string, number>> = {};
    const baselines: RunState['baselines'] = {};
    for (const baseline of this.baselines) {
      await letMessagesIn();
      if (this.isStale) return;
      const { id } = baseline.setup.method;
      scores[id] = (baselines[id] = await this.resultOf(baseline, 'full')).metrics;
    }
    const { metrics, warnings } = this.verdict;
    this.publish({ baselines, warnings: [...run.warnings, ...warnings, ...lossesTo(scores, metrics)] });
  }

  private async attend(run: Run): Promise<void> {
    if (run.model === undefined) return;
    await this.answerQuestions(run);
    if (this.isStale) await this.show(run, 'draft');
  }

  private async answerQuestions(run: Run): Promise<void> {
    for (const question of this.questions.splice(0)) await question(run);
  }

  private async show(run: Run, effort: Effort): Promise<void> {
    this.isStale = false;
    this.shown = effort;
    const result = await this.resultOf(run, effort);
    this.verdict = { metrics: result.metrics, warnings: effort === 'full' ? result.warnings : [] };
    this.publish({
      ...standingOf(run),
      result: { ...result, effort },
      warnings: [...run.warnings, ...this.verdict.warnings],
    });
  }

  private async resultOf(run: Run, effort: Effort): Promise<TaskTypes['result']> {
    const result = await run.assess(effort, this.split);
    return run.setup.method.task.forPage?.(result) ?? result;
  }

  /** Returns at once if a question came in while the loop was busy. */
  private sleep(): Promise<void> {
    return this.questions.length > 0 ? letMessagesIn() : new Promise((resolve) => (this.wake = resolve));
  }
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}
