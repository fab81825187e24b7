// Data and baselines for the experiments on dynamics.
import type { PlantKnobs } from '../../../src/data/series/plants';
import { arx } from '../../../src/methods/dynamics/arx';
import type { LoadedData } from '../../../src/notebook/load-data';
import { dynamics } from '../../../src/tasks/dynamics';
import type { Dynamics } from '../../../src/tasks/dynamics/types';
import { fitAndScore, type Figures } from '../experiment';
import { loadSource } from '../notebooks';

export function catalogSeries(id: string, target: string[] = []): Promise<LoadedData<Dynamics>> {
  return loadSource(dynamics, { kind: 'catalog', id }, target);
}

/** A simulated plant, with its last `hidden` rows held out. */
export async function plantSeries(
  plant: string,
  { seed = 0, hidden = 0, ...knobs }: Partial<PlantKnobs> & { seed?: number; hidden?: number } = {},
): Promise<LoadedData<Dynamics>> {
  const { data } = await loadSource(
    dynamics,
    { kind: 'files', files: { series: { name: plant, text: JSON.stringify({ plant, ...knobs }) } } },
    [],
    seed,
  );
  const rows = data.series.labels.length;
  return { data, split: { heldOut: Array.from({ length: hidden }, (_, i) => rows - hidden + i) } };
}

export async function references(data: LoadedData<Dynamics>, protocol = 'holdout'): Promise<Figures> {
  const { metrics } = await fitAndScore(arx, data, { preset: 'quick', settings: { protocol }, seed: 0 });
  return { constant: metrics.constantRmse, arx: metrics.rmse };
}
