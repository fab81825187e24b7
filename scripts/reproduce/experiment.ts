import { nodeHost } from '../../src/cli/host';
import type { Method, Preset, Settings } from '../../src/methods/method';
import type { LoadedData } from '../../src/notebook/load-data';
import { Run } from '../../src/notebook/run';
import type { TaskTypes } from '../../src/tasks/task';
import type { Tried } from './notebooks';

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

/** Told of each run as it starts. */
export const watchers = new Set<(run: Tried) => void>();

/** Trains on wasm and scores on the data's own split. */
export async function fitAndScore<T extends TaskTypes>(
  method: Method<T>,
  data: LoadedData<T>,
  choices: { preset: Preset; settings?: Settings; seed: number },
): Promise<T['result']> {
  for (const watcher of watchers) watcher({ method: method.id, loaded: data, ...choices });
  const cell = {
    type: 'run',
    id: 'run',
    data: 'data',
    method: method.id,
    settings: {},
    backend: 'wasm',
    ...choices,
  } as const;
  using run = await Run.open({ ...cell, baselines: [] }, method, data, nodeHost());
  const fitted = await run.trainToEnd();
  const result = await run.assess('full');
  return { ...result, metrics: { ...fitted.values, ...result.metrics, ...fitted.metrics } };
}
