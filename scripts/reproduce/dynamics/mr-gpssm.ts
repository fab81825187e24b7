import { mrGpssm } from '../../../src/methods/dynamics/mr-gpssm';
import type { Settings } from '../../../src/methods/method';
import type { LoadedData } from '../../../src/notebook/load-data';
import type { Dynamics } from '../../../src/tasks/dynamics/types';
import { atMost, fitAndScore, onMedian, type Experiment } from '../experiment';
import { quickOnPlants } from './quick';
import { catalogSeries, references } from './series';

const SMALL = { samples: 3, protocol: 'mr-gpssm' };
const MODELS: Record<string, Settings> = {
  both: { resolutions: '30,1', cycles: 2, steps: 200 },
  slow: { resolutions: '30', states: 4, cycles: 1, steps: 400 },
  fast: { resolutions: '1', states: 4, cycles: 1, steps: 400 },
};

async function sumOf(outputs: string[]): Promise<LoadedData<Dynamics>> {
  const { data, split } = await catalogSeries('engine', outputs);
  const { targets } = data.series;
  const values = targets[0].values.map((_, row) =>
    targets.reduce((total, target) => total + target.values[row], 0),
  );
  return {
    data: { ...data, series: { ...data.series, targets: [{ name: outputs.join(' + '), values }] } },
    split,
  };
}

/** `ratio` is of two models' errors, of which the first should be the smaller. */
function engine(
  outputs: string[],
  limit: number,
  ratio: string,
  of: (rmse: Record<string, number>) => number,
): Experiment {
  return {
    protocol: `Engine, ${outputs.join(' + ')}; RMSE of R = 30,1 (both), 30 (slow), 1 (fast)`,
    seeds: 3,
    targets: {
      both: onMedian(atMost(limit)),
      slow: onMedian({}),
      fast: onMedian({}),
      [ratio]: onMedian(atMost(1)),
    },
    async run(seed) {
      const data = await sumOf(outputs);
      const rmse: Record<string, number> = {};
      for (const [name, settings] of Object.entries(MODELS))
        rmse[name] = (
          await fitAndScore(mrGpssm, data, { preset: 'paper', settings: { ...SMALL, ...settings }, seed })
        ).metrics.rmse;
      return { ...rmse, [ratio]: of(rmse) };
    },
    baselines: async () => references(await sumOf(outputs), 'mr-gpssm'),
  };
}

export const mrExperiments: Experiment[] = [
  engine(['NOx', 'Temp'], 0.4, 'both/best', ({ both, slow, fast }) => both / Math.min(slow, fast)),
  engine(['Temp'], 0.28, 'slow/fast', ({ slow, fast }) => slow / fast),
  engine(['NOx'], 0.35, 'fast/slow', ({ slow, fast }) => fast / slow),
  quickOnPlants(mrGpssm),
];
