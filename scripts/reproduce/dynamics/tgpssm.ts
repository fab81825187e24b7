import { tgpssm } from '../../../src/methods/dynamics/tgpssm';
import type { Settings } from '../../../src/methods/method';
import {
  atMost,
  fitAndScore,
  onMean,
  onMedian,
  type Experiment,
  type Figures,
  type Target,
} from '../experiment';
import { quickOnPlants } from './quick';
import { catalogSeries, plantSeries, references } from './series';

const CUT = { units: 32, nodes: 20 };
const CUT_WORDS = '`paper` units=32 nodes=20';
const JOINT = { training: 'joint', recWeight: 20 };

const VARIANTS: Record<string, Settings> = {
  'CO-TGPSSM': {},
  'JO-TGPSSM': JOINT,
  'CO-GPSSM': { flow: 'none' },
  'JO-GPSSM': { ...JOINT, flow: 'none' },
  'BS-GPSSM': { training: 'joint', flow: 'none', posterior: 'linear' },
};

async function transitionMse(
  plant: string,
  noiseVariance: number,
  seed: number,
  more: Settings,
): Promise<number> {
  const settings = { ...CUT, states: 1, inducing: 15, noiseVariance, ...more };
  const data = await plantSeries(plant, { seed, noiseVariance });
  return (await fitAndScore(tgpssm, data, { preset: 'paper', settings, seed })).metrics.transitionMse;
}

/** Without noise the guessed states are the true ones, and pre-training fits the transition to them. */
const onTrueStates: Experiment = {
  protocol: 'Kink-step, transition MSE when fitted to the true states',
  seeds: 3,
  targets: { 'with the flow': {}, without: {} },
  async run(seed) {
    const alone = { units: 2, pretraining: 1500, steps: 1 };
    return {
      'with the flow': await transitionMse('kink-step', 0, seed, alone),
      without: await transitionMse('kink-step', 0, seed, { ...alone, flow: 'none' }),
    };
  },
};

const kinkStep: Experiment = {
  protocol: `Kink-step, sensor variance 0.1, transition MSE; ${CUT_WORDS}`,
  seeds: 3,
  targets: {
    'CO-TGPSSM': onMedian(atMost(0.5, 0.2319)),
    'JO-TGPSSM': { published: 0.4049 },
    'CO-GPSSM': { published: 0.3537 },
    'JO-GPSSM': { published: 2.2313 },
    'BS-GPSSM': { published: 3.0663 },
    'CO-TGPSSM less JO-GPSSM': onMedian(atMost(0)),
  },
  async run(seed) {
    const figures: Figures = {};
    for (const [name, settings] of Object.entries(VARIANTS))
      figures[name] = await transitionMse('kink-step', 0.1, seed, settings);
    return { ...figures, 'CO-TGPSSM less JO-GPSSM': figures['CO-TGPSSM'] - figures['JO-GPSSM'] };
  },
};

function constrained(words: string, plant: string, noiseVariance: number, target: Target): Experiment {
  return {
    protocol: `${words}, transition MSE; ${CUT_WORDS}`,
    seeds: 3,
    targets: { 'CO-TGPSSM': target },
    run: async (seed) => ({ 'CO-TGPSSM': await transitionMse(plant, noiseVariance, seed, {}) }),
  };
}

function actuator(flow: string, published: number): Experiment {
  const settings = { ...CUT, flow, window: 50, steps: 800, protocol: 'tgpssm' };
  return {
    protocol: `Actuator, protocol tgpssm; ${CUT_WORDS} window=50 steps=800 flow=${flow}`,
    seeds: 3,
    targets: { rmse: onMean(atMost(0.19, published)), coverage90: {} },
    run: async (seed) =>
      (await fitAndScore(tgpssm, await catalogSeries('actuator'), { preset: 'paper', settings, seed }))
        .metrics,
    baselines: async () => references(await catalogSeries('actuator'), 'tgpssm'),
  };
}

export const tgpssmExperiments: Experiment[] = [
  onTrueStates,
  kinkStep,
  constrained('Kink-step, sensor variance 0.04 as in the authors’ code', 'kink-step', 0.04, {
    published: 0.2319,
  }),
  constrained('Kink, sensor variance 0.1 and process sd 0.05', 'kink', 0.1, onMedian(atMost(0.07, 0.0351))),
  actuator('elementary', 0.101),
  actuator('realnvp', 0.137),
  quickOnPlants(tgpssm),
];
