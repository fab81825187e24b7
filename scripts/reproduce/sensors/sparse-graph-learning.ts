import { persistence } from '../../../src/methods/network-forecast/persistence';
import { sparseGraphLearning } from '../../../src/methods/network-forecast/sparse-graph-learning';
import type { Method, Settings } from '../../../src/methods/method';
import { networkForecast } from '../../../src/tasks/network-forecast';
import type { NetworkForecast } from '../../../src/tasks/network-forecast/types';
import { catalogData, scoresOn } from '../catalog-data';
import { atLeast, atMost, fitAndScore, type Experiment, type Figures, type Target } from '../experiment';
import { losLoopAsUser, losLoopFromStart } from './los-loop';

/** 21,000 training windows in batches of 128. */
const STEPS_PER_EPOCH = 164;

function onGpvar(
  title: string,
  epochs: number,
  seeds: number,
  settings: Settings,
  targets: Record<string, Target>,
): Experiment {
  const chosen = {
    predictor: 'filter',
    mode: 'identification',
    steps: epochs * STEPS_PER_EPOCH,
    points: 32,
    ...settings,
  };
  return {
    protocol: `GPVAR; ${title}, ${epochs} epochs`,
    seeds,
    targets,
    run: scoresOn('gpvar', sparseGraphLearning, chosen, 'paper'),
  };
}

const RECOVERED = { wrongEdges: atMost(0, 0), mae: atMost(0.325, 0.319) };

async function anHourAhead(
  method: Method<NetworkForecast>,
  settings: Settings,
  seed: number,
): Promise<Figures> {
  const { byHorizon } = await fitAndScore(method, await catalogData(networkForecast, 'los-loop'), {
    preset: 'quick',
    settings,
    seed,
  });
  return { mae60: byHorizon[11].mae, coverage90: byHorizon[11].coverage90 };
}

const LOS_LOOP = { width: 32, neighbours: 10, dummies: 4, batch: 8, steps: 1000 };

export const graphLearningExperiments: Experiment[] = [
  onGpvar('SNS', 20, 3, {}, RECOVERED),
  onGpvar('BES', 100, 3, { sampler: 'bes' }, RECOVERED),
  onGpvar(
    'BES without baseline or surrogate',
    50,
    1,
    { sampler: 'bes', baseline: false, surrogate: false },
    { mae: atLeast(0.6), wrongEdges: {} },
  ),
  onGpvar('SNS without dummies', 20, 1, { dummies: 0 }, { wrongEdges: {}, mae: {} }),
  onGpvar('SNS, joint training', 50, 1, { mode: 'joint' }, { mae: atMost(0.34), wrongEdges: {} }),
  {
    protocol: 'All of Los-loop; width 32, K = 10, 1,000 steps of 8 windows',
    seeds: 1,
    targets: { mae60: atMost(5.73), coverage90: {} },
    run: (seed) => anHourAhead(sparseGraphLearning, LOS_LOOP, seed),
    async baselines() {
      const figures: Figures = { persistence: (await anHourAhead(persistence, {}, 0)).mae60 };
      for (const graph of ['none', 'given', 'random'])
        figures[`graph=${graph}`] = (await anHourAhead(sparseGraphLearning, { ...LOS_LOOP, graph }, 0)).mae60;
      return figures;
    },
  },
  losLoopAsUser(sparseGraphLearning),
  losLoopFromStart(sparseGraphLearning),
];
