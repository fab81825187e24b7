import { plants, simulatePlant } from '../../../src/data/series/plants';
import { HostRandom } from '../../../src/engine';
import { laplaceGpssm } from '../../../src/methods/dynamics/laplace-gpssm';
import { meanLogDensity } from '../../../src/tasks/gaussian-scores';
import { evenlySpaced } from '../../../src/tasks/pictures';
import { atLeast, atMost, fitAndScore, onMean, openRun, type Experiment, type Figures } from '../experiment';
import { quickOnPlants } from './quick';
import { catalogSeries, plantSeries, references } from './series';

const KINK_ROWS = 120;
const KINK_POINTS = 70;
/** A quarter of the paper's steps, at four times its rates. */
const SHORTENED = { steps: 1750, warmUp: 250, rate: 0.0032, naturalRate: 0.016, decay: 0.96 };
const DRYER_WINDOWS = [0, 4, 9];

/** The log density of the true function under the learned one, without Q, over the range of the true states. */
async function kinkScore(noiseVariance: number, seed: number): Promise<Figures> {
  const knobs = { rows: KINK_ROWS, noiseVariance };
  const settings = { start: 'grid', noiseVariance, ...SHORTENED };
  const data = await plantSeries('kink', { seed, ...knobs });
  using run = await openRun(laplaceGpssm, data, { preset: 'paper', settings, seed });
  const { model, metrics } = await run.trainToEnd();
  const plant = plants.get('kink');
  if (!plant?.truth || !model.transitionAt) throw new Error('The kink has one state and a known transition');
  const { clean } = simulatePlant(plant, knobs, new HostRandom(seed, 'plant'));
  const x = evenlySpaced(Math.min(...clean.flat()), Math.max(...clean.flat()), KINK_POINTS);
  const [{ mean, sd }, truth] = [await model.transitionAt(x), x.map(plant.truth.next)];
  const points = Array.from(truth, (value, i) => ({ truth: value, mean: mean[i], sd: sd[i] }));
  return { logDensity: meanLogDensity(points), ...metrics };
}

function kink(noiseVariance: number, published: number, line: number): Experiment {
  return {
    protocol: `Kink, 120 rows, sensor variance ${noiseVariance}; \`paper\` start=grid, cut to 1750 steps at 4 times the rates`,
    seeds: 3,
    targets: {
      logDensity: onMean(atLeast(line, published)),
      droppedShare: onMean(atMost(0.05)),
    },
    run: (seed) => kinkScore(noiseVariance, seed),
  };
}

const dryer: Experiment = {
  protocol: 'Dryer, protocols laplace-0, -4 and -9; `paper` inducing=30 steps=3000 rate=0.003',
  seeds: DRYER_WINDOWS.length,
  targets: {
    logDensity: onMean(atLeast(-0.7, -0.3)),
    rmse: onMean(atMost(0.45, 0.31)),
    droppedShare: {},
  },
  async run(seed) {
    const settings = { protocol: `laplace-${DRYER_WINDOWS[seed]}`, inducing: 30, steps: 3000, rate: 0.003 };
    return (
      await fitAndScore(laplaceGpssm, await catalogSeries('dryer'), { preset: 'paper', settings, seed })
    ).metrics;
  },
  async baselines() {
    const figures: Figures = { constant: 0, arx: 0 };
    for (const k of DRYER_WINDOWS) {
      const scores = await references(await catalogSeries('dryer'), `laplace-${k}`);
      for (const name of Object.keys(figures)) figures[name] += scores[name] / DRYER_WINDOWS.length;
    }
    return figures;
  },
};

export const laplaceExperiments: Experiment[] = [
  kink(0.008, 1.35, 1),
  kink(0.08, 0.36, 0),
  kink(0.8, -1.08, -1.45),
  dryer,
  quickOnPlants(laplaceGpssm),
];
