import { standingWave } from '../../../src/data/catalog/fields';
import { momentsOf } from '../../../src/data/statistics';
import { column, evaluate, square, sum, tensor, matmul, transpose, wasmBackend } from '../../../src/engine';
import { cholesky, choleskyLogDet, triangularSolve } from '../../../src/kernels';
import type { Settings } from '../../../src/methods/method';
import { interpolation } from '../../../src/methods/space-time/interpolation';
import { stVgp } from '../../../src/methods/space-time/st-vgp';
import { JITTER } from '../../../src/methods/space-time/st-vgp/prior';
import type { LoadedData } from '../../../src/notebook/load-data';
import { spaceTime } from '../../../src/tasks/space-time';
import type { SpaceTime } from '../../../src/tasks/space-time/types';
import { meansOf, scoresOn } from '../catalog-data';
import {
  atMost,
  fitAndScore,
  onMean,
  readFiles,
  type Experiment,
  type Figures,
  type Target,
} from '../experiment';
import { losLoopAsUser, losLoopFromStart, onLosLoopExcerpt } from './los-loop';

async function wave(
  steps: number,
  sites: number,
  seed: number,
): Promise<LoadedData<SpaceTime> & { truth: number[] }> {
  const { truth, files } = standingWave(steps, sites, seed);
  return {
    truth,
    data: await readFiles(spaceTime, files, seed),
    split: { share: 0 },
  };
}

function onWave(title: string, steps: number, seeds: number, settings: Settings, rmse: Target): Experiment {
  return {
    protocol: `Synthetic wave, ${steps} times × 100 places, M = 6${title}; error against the noise-free field at those times`,
    seeds,
    targets: { rmse },
    async run(seed) {
      const { truth, ...loaded } = await wave(steps, 100, seed);
      const { mean } = await fitAndScore(stVgp, loaded, {
        preset: 'paper',
        settings: { inducing: 6, ...settings },
        seed,
      });
      return { rmse: Math.sqrt(momentsOf(truth.map((value, cell) => (value - mean[cell]) ** 2)).mean) };
    },
  };
}

function matern(lengths: number): number {
  const r = Math.sqrt(3) * Math.abs(lengths);
  return (1 + r) * Math.exp(-r);
}

/** The largest differences from a dense solve with the learned kernel, in spreads of the readings. */
async function againstDense(seed: number): Promise<Figures> {
  const [steps, sites] = [30, 8];
  const { data } = await wave(steps, sites, seed);
  const heldOut = [...data.values.keys()].filter((cell) => (cell + seed) % 7 === 0);
  const { mean, sd, metrics } = await fitAndScore(
    stVgp,
    { data, split: { heldOut } },
    { preset: 'paper', settings: { steps: 100 }, seed },
  );
  const visible = data.values.map((value, cell) => (heldOut.includes(cell) ? NaN : value));
  const pooled = momentsOf(visible);
  const { timeScale, lengthX, signalVariance, noiseVariance, elbo } = metrics;
  const covariance = (a: number, b: number): number => {
    const apart = (a % sites) - (b % sites);
    const inSpace = matern(apart / (sites - 1) / lengthX) + (apart === 0 ? JITTER : 0);
    return signalVariance * inSpace * matern((Math.floor(a / sites) - Math.floor(b / sites)) / timeScale);
  };
  const cells = [...visible.keys()];
  const seen = cells.filter((cell) => !heldOut.includes(cell));
  const L = cholesky(
    tensor(
      seen.flatMap((a) => seen.map((b) => covariance(a, b) + (a === b ? noiseVariance : 0))),
      [seen.length, seen.length],
    ),
  );
  const cross = triangularSolve(
    L,
    tensor(
      seen.flatMap((a) => cells.map((b) => covariance(a, b))),
      [seen.length, cells.length],
    ),
  );
  const white = triangularSolve(L, column(seen.map((cell) => (visible[cell] - pooled.mean) / pooled.sd)));
  const [m, explained, [energy], [logDet]] = await evaluate(wasmBackend('float64'), [
    matmul(transpose(cross), white),
    sum(square(cross), 0),
    sum(square(white)),
    choleskyLogDet(L),
  ]);
  const denseSd = explained.map((part) => Math.sqrt(covariance(0, 0) - part + noiseVariance));
  return {
    meanGap: Math.max(...mean.map((value, cell) => Math.abs((value - pooled.mean) / pooled.sd - m[cell]))),
    sdGap: Math.max(...sd.map((value, cell) => Math.abs(value / pooled.sd - denseSd[cell]))),
    elboGap: Math.abs(elbo + ((energy + logDet) / seen.length + Math.log(2 * Math.PI)) / 2),
  };
}

const TREES = { likelihood: 'poisson', protocol: 'scattered', steps: 50, rate: 0.2, siteRate: 0.2 };

async function onTrees(seed: number): Promise<Figures> {
  const nlpdWith = async (meanField: boolean): Promise<number> =>
    -(await scoresOn('rainforest-trees', stVgp, { ...TREES, meanField }, 'paper')(seed)).logDensity;
  const [nlpd, meanFieldNlpd] = [await nlpdWith(false), await nlpdWith(true)];
  return { nlpd, meanFieldRatio: meanFieldNlpd / nlpd };
}

export const stVgpExperiments: Experiment[] = [
  onWave('', 500, 3, {}, onMean(atMost(0.67, 0.45))),
  onWave(', mean field', 500, 1, { meanField: true }, { published: 1.39 }),
  onWave('', 300, 1, {}, { published: 2.49 }),
  {
    protocol: 'Against the dense GP, 30 times × 8 places with gaps, in single precision',
    seeds: 3,
    targets: { meanGap: atMost(0.001), sdGap: atMost(0.001), elboGap: atMost(0.001) },
    run: againstDense,
  },
  {
    protocol: 'Rainforest counts, 200 × 20 bins, a tenth of them held out; 50 steps',
    seeds: 1,
    targets: { nlpd: atMost(2.6), meanFieldRatio: atMost(1.05) },
    run: onTrees,
  },
  losLoopFromStart(stVgp, 'sites'),
  {
    ...losLoopAsUser(stVgp, 'sites'),
    baselines: meansOf('ratio', 5, { interpolation: onLosLoopExcerpt(interpolation) }),
  },
];
