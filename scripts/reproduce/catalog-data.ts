import type { Method, Preset, Settings } from '../../src/methods/method';
import type { LoadedData } from '../../src/notebook/load-data';
import type { Task, TaskTypes } from '../../src/tasks/task';
import { fitAndScore, type Figures } from './experiment';
import { loadSource } from './notebooks';

export function catalogData<T extends TaskTypes>(
  task: Task<T>,
  id: string,
  seed = 0,
): Promise<LoadedData<T>> {
  return loadSource(task, { kind: 'catalog', id }, [], seed);
}

/** A method's scores on a catalog data set. The seed draws both the split and the training. */
export function scoresOn<T extends TaskTypes>(
  id: string,
  method: Method<T>,
  settings: Settings = {},
  preset: Preset = 'quick',
): (seed: number) => Promise<Figures> {
  return async (seed) =>
    (await fitAndScore(method, await catalogData(method.task, id), { preset, settings, seed })).metrics;
}

/** The mean of one score over the first seeds, for each of some runs, by name. */
export function meansOf(
  score: string,
  seeds: number,
  runs: Record<string, (seed: number) => Promise<Figures>>,
): () => Promise<Figures> {
  return async () => {
    const means: Figures = {};
    for (const [name, run] of Object.entries(runs)) {
      means[name] = 0;
      for (let seed = 0; seed < seeds; seed++) means[name] += (await run(seed))[score] / seeds;
    }
    return means;
  };
}
