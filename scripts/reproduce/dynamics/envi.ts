import { envi } from '../../../src/methods/dynamics/envi';
import type { Settings } from '../../../src/methods/method';
import { atLeast, atMost, fitAndScore, onMean, type Experiment } from '../experiment';
import { quickOnPlants } from './quick';
import { catalogSeries, plantSeries, references } from './series';

const KINK = { states: 1, inducing: 15, particles: 100, window: 20, steps: 1000, rate: 0.01 };

function kink(noiseVariance: number, published: [number, number], line?: [number, number]): Experiment {
  const run = async (seed: number, more: Settings = {}): Promise<Record<string, number>> => {
    const data = await plantSeries('kink', { seed, noiseVariance });
    return (
      await fitAndScore(envi, data, { preset: 'paper', settings: { ...KINK, noiseVariance, ...more }, seed })
    ).metrics;
  };
  return {
    protocol: `Kink, sensor variance ${noiseVariance}`,
    seeds: 3,
    targets: {
      transitionMse: line ? onMean(atMost(line[0], published[0])) : { published: published[0] },
      transitionLogDensity: line ? onMean(atLeast(line[1], published[1])) : { published: published[1] },
    },
    run,
    baselines: async () => ({
      'network, transitionMse': (await run(0, { transition: 'network' })).transitionMse,
    }),
  };
}

function furnace(words: string, settings: Settings, limit?: number): Experiment {
  return {
    protocol: `Gas furnace, protocol envi; \`paper\` ${words}`,
    seeds: 3,
    targets: {
      rmse: limit ? onMean(atMost(limit, 1.388)) : { published: 1.388 },
      coverage90: {},
    },
    run: async (seed) =>
      (
        await fitAndScore(envi, await catalogSeries('gas-furnace'), {
          preset: 'paper',
          settings: { protocol: 'envi', ...settings },
          seed,
        })
      ).metrics,
    baselines: async () => references(await catalogSeries('gas-furnace'), 'envi'),
  };
}

export const enviExperiments: Experiment[] = [
  kink(0.008, [0.0046, 1.106], [0.025, 0.6]),
  kink(0.08, [0.0536, 0.103], [0.1, -0.3]),
  kink(0.8, [0.5315, -1.044]),
  furnace('transition=mean klWeight=0.02', { transition: 'mean', klWeight: 0.02 }, 1.65),
  furnace('transition=sampled', {}),
  quickOnPlants(envi),
];
