import { nodeHost } from '../../src/cli/host';
import { wasmBackend } from '../../src/engine';
import type { FitContext, Method, Preset, Settings } from '../../src/methods/method';
import type { Host } from '../../src/notebook/host';
import { readData, type LoadedData } from '../../src/notebook/load-data';
import { Run } from '../../src/notebook/run';
import type { Task, TaskInputs, TaskTypes } from '../../src/tasks/task';

export type Figures = Record<string, number>;

export interface Target {
  /** The figure to compare with, if the source gives one. */
  published?: number;
  /** The pass line in words, and as a test of one seed's figure. */
  line?: string;
  passes?: (value: number) => boolean;
  /** Judge the seeds together, where each is a different simulated trial. */
  over?: 'mean' | 'median';
}

/** One row of docs/reproductions.md. */
export interface Experiment {
  protocol: string;
  seeds: number;
  targets: Record<string, Target>;
  run: (seed: number) => Promise<Figures>;
  /** Other methods on the same split, by name. */
  baselines?: () => Promise<Figures>;
}

export function within(percent: number, published: number): Target {
  return {
    published,
    line: `±${percent}%`,
    passes: (value) => Math.abs(value / published - 1) <= percent / 100,
  };
}

export function near(distance: number, published: number): Target {
  return { published, line: `±${distance}`, passes: (value) => Math.abs(value - published) <= distance };
}

export function atMost(limit: number, published?: number): Target {
  return { published, line: `≤ ${limit}`, passes: (value) => value <= limit };
}

export function atLeast(limit: number, published?: number): Target {
  return { published, line: `≥ ${limit}`, passes: (value) => value >= limit };
}

export function between(low: number, high: number): Target {
  return { line: `${low} to ${high}`, passes: (value) => value >= low && value <= high };
}

export function above(limit: number, published?: number): Target {
  return { published, line: `> ${Number(limit.toFixed(3))}`, passes: (value) => value > limit };
}

export const onMean = (target: Target): Target => ({ ...target, over: 'mean' });
export const onMedian = (target: Target): Target => ({ ...target, over: 'median' });

export interface Choices {
  preset: Preset;
  settings?: Settings;
  seed: number;
}

export interface Tried extends Choices {
  method: string;
  loaded: LoadedData;
}

/** Told of each run as it starts. */
export const watchers = new Set<(run: Tried) => void>();

/** As the command reads them when no column is named. */
export function readFiles<T extends TaskTypes>(
  task: Task<T>,
  files: TaskInputs['files'],
  seed = 0,
): Promise<T['data']> {
  return readData(task, { files, target: [], controls: [], seed, logs: [] });
}

/** On wasm, without baselines. */
export function openRun<T extends TaskTypes>(
  method: Method<T>,
  data: LoadedData<T>,
  choices: Choices,
  host: Host = nodeHost(),
): Promise<Run<T>> {
  const cell = { type: 'run', id: 'run', data: 'data', method: method.id, backend: 'wasm' } as const;
  return Run.open({ ...cell, settings: {}, ...choices, baselines: [] }, method, data, host);
}

/** For a part of a method that is called outside any run. */
export function bareContext(seed: number): FitContext {
  return { backend: wasmBackend(), seed, warn: console.warn, keep: (resource) => resource };
}

/** Trains, and scores on the data's own split. */
export async function fitAndScore<T extends TaskTypes>(
  method: Method<T>,
  data: LoadedData<T>,
  choices: Choices,
): Promise<T['result']> {
  for (const watcher of watchers) watcher({ method: method.id, loaded: data, ...choices });
  using run = await openRun(method, data, choices);
  const fitted = await run.trainToEnd();
  const result = await run.assess('full');
  return { ...result, metrics: { ...fitted.values, ...result.metrics, ...fitted.metrics } };
}
