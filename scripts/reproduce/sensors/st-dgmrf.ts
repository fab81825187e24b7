import { momentsOf } from '../../../src/data/statistics';
import type { Preset, Settings } from '../../../src/methods/method';
import { interpolation } from '../../../src/methods/space-time/interpolation';
import { stDgmrf } from '../../../src/methods/space-time/st-dgmrf';
import { csvFile } from '../../../src/data/catalog/entry';
import { gaussianScores } from '../../../src/tasks/gaussian-scores';
import { spaceTime } from '../../../src/tasks/space-time';
import { catalogData } from '../catalog-data';
import { atMost, fitAndScore, near, readFiles, within, type Experiment, type Figures } from '../experiment';
import { simulated, truePosterior } from './advection-truth';
import { losLoopAsUser } from './los-loop';

function onSimulation(title: string, preset: Preset, chosen: Settings): Experiment {
  return {
    protocol: `Advection, 30 × 30 × 20 with a 9 × 9 hole; ${title}`,
    seeds: 1,
    targets: {
      rmseMean: atMost(0.08, 0.0526),
      crps: atMost(0.085, 0.0726),
      windX: within(20, -1.2),
      windY: within(20, 1.2),
      rmseOverPerFrame: atMost(0.5),
      crpsOverPerFrame: atMost(0.5),
    },
    async run(seed) {
      const { loaded, problem, hidden, states } = await simulated();
      const exact = await truePosterior(problem, 0);
      const scores = async (how: Preset, settings: Settings): Promise<Figures> => {
        const { mean, sd, metrics } = await fitAndScore(stDgmrf, loaded, { preset: how, settings, seed });
        const against = (truth: ArrayLike<number>): Figures =>
          gaussianScores(hidden.map((cell) => ({ truth: truth[cell], mean: mean[cell], sd: sd[cell] })));
        return { ...metrics, rmseMean: against(exact.mean).rmse, crps: against(states).crps };
      };
      const ours = await scores(preset, { transition: 'advection-diffusion', temporalLayers: 4, ...chosen });
      const perFrame = await scores('quick', {
        transition: 'none',
        standardise: 'together',
        posteriorSamples: 20,
      });
      return {
        ...ours,
        rmseOverPerFrame: ours.rmseMean / perFrame.rmseMean,
        crpsOverPerFrame: ours.crps / perFrame.crps,
      };
    },
  };
}

const trueParameters: Experiment = {
  protocol: 'Advection under the true F and S; 40 draws',
  seeds: 1,
  targets: { meanSd: within(3, 0.1212), crps: near(0.009, 0.068) },
  async run() {
    const { problem, hidden, states } = await simulated();
    const { mean, variance } = await truePosterior(problem, 40);
    const points = hidden.map((cell) => ({
      truth: states[cell],
      mean: mean[cell],
      sd: Math.sqrt(variance[cell]),
    }));
    return { meanSd: momentsOf(points.map(({ sd }) => sd)).mean, crps: gaussianScores(points).crps };
  },
};

const LOS_LOOP_STEPS = 400;

const regionalOutages: Experiment = {
  protocol:
    'Los-loop’s first 400 steps, Delaunay graph, regional outages; diffusion, p = 2, 300 steps of 2 samples',
  seeds: 1,
  targets: {
    rmseOverPerFrame: atMost(1),
    crpsOverPerFrame: atMost(1),
    rmse: {},
    crps: {},
    interpolationRmse: {},
  },
  async run(seed) {
    const { values, layout } = (await catalogData(spaceTime, 'los-loop')).data;
    const { sites, positions } = layout;
    const rows = Array.from({ length: LOS_LOOP_STEPS }, (_, step) => [
      step,
      ...values.subarray(step * sites.length, (step + 1) * sites.length),
    ]);
    const places = sites.map((site, i) => [site, positions?.x[i] ?? NaN, positions?.y[i] ?? NaN]);
    const files = {
      series: csvFile('speeds.csv', ['time', ...sites], rows),
      sites: csvFile('sensors.csv', ['id', 'x', 'y'], places),
    };
    const data = await readFiles(spaceTime, files, seed);
    const scores = async (
      method: typeof interpolation | typeof stDgmrf,
      chosen: Settings,
    ): Promise<Figures> => {
      const settings = { protocol: 'regional', ...chosen };
      return (await fitAndScore(method, { data, split: { share: 0 } }, { preset: 'quick', settings, seed }))
        .metrics;
    };
    const budget = { steps: 300, samples: 2, posteriorSamples: 20 };
    const ours = await scores(stDgmrf, { ...budget, order: 2 });
    const perFrame = await scores(stDgmrf, { ...budget, transition: 'none' });
    return {
      ...ours,
      rmseOverPerFrame: ours.rmse / perFrame.rmse,
      crpsOverPerFrame: ours.crps / perFrame.crps,
      interpolationRmse: (await scores(interpolation, {})).rmse,
    };
  },
};

export const stDgmrfExperiments: Experiment[] = [
  trueParameters,
  onSimulation('quick, with four layers and one scale', 'quick', { standardise: 'together' }),
  onSimulation('the paper’s settings', 'paper', { standardise: 'none' }),
  onSimulation('the paper’s settings, cut to 5,000 steps of 4 samples', 'paper', {
    standardise: 'none',
    steps: 5000,
    samples: 4,
    posteriorSamples: 40,
  }),
  regionalOutages,
  losLoopAsUser(stDgmrf, 'edges'),
];
