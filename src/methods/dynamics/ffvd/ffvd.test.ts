import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { plantSeries } from '../../../../scripts/reproduce/dynamics/series';
import { float32, float64, gpu } from '../../../../test/backends';
import { lagRows, seriesData, testDynamicsMethod } from '../../../../test/dynamics-methods';
import { contextOn, fitOn, openRun } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { constantsLike, evaluate, full, tensor, zeros } from '../../../engine';
import { record } from '../recorded';
import { ChainRecord } from './chain-record';
import { observe } from './density';
import { histogram } from './pictures';
import { sampleModels } from './predict';

const tiny = { steps: 3, leaps: 2, inducing: 5, states: 2 };

describe('ffvd', () =>
  testDynamicsMethod('ffvd', {
    brief: { steps: 150, inducing: 10 },
    tiny,
    diverging: { rate: 100, steps: 100 },
  }));

const lag = (count, change = (y) => y) =>
  seriesData(['time,u,y', ...lagRows(count).map(({ t, u, y }) => [t, u, change(y, t)].join())].join('\n'));

test.each(['joint', 'particle'])('sampler=%s agrees on the two back ends', async (sampler) => {
  const meanOn = async (backend) => {
    using run = await openRun('ffvd', lag(30), backend, { settings: { ...tiny, sampler, particles: 4 } });
    await run.trainToEnd();
    return (await run.assess('draft')).estimates[0].mean;
  };
  expectClose(await meanOn(gpu), await meanOn(float32), 0.05);
});

test.each([
  { sampler: 'joint' },
  { sampler: 'particle' },
  { hyperParameters: 'sampled' },
  { sampler: 'particle', hyperParameters: 'sampled' },
])('it learns a lag, and fills a long gap and the rows before the first reading: %j', async (chosen) => {
  const isEmpty = (t) => t < 5 || (t >= 60 && t < 85);
  const { metrics, estimates } = await fitOn(
    'ffvd',
    lag(150, (y, t) => (isEmpty(t) ? '' : y)),
    float32,
    {
      settings: { steps: 200, inducing: 10, states: 2, ...chosen },
    },
  );
  expect(metrics.rmse).toBeLessThan(0.1 * metrics.constantRmse);
  const [{ mean, sd }] = estimates;
  for (const { t, y } of lagRows(150).filter((row) => isEmpty(row.t)))
    expect(Math.abs(mean[t] - y)).toBeLessThan(t < 5 ? 3 * sd[t] : 0.25);
});

test('on the kink it finds the map, mixes well and shows all three chains', async () => {
  using run = await openRun('ffvd', plantSeries('kink', { rows: 300 }), float32, {
    settings: { states: 1, inducing: 15, steps: 800, compare: true },
  });
  const fitted = await run.trainToEnd();
  const { metrics, pictures } = await run.assess('full');
  // The best constant has an error of 1.3.
  expect(metrics.transitionMse).toBeLessThan(0.15);
  expect(run.warnings).toEqual([]);
  expect(fitted.metrics.nonGaussianStates).toBeGreaterThan(0.1);
  expect(fitted.metrics.particleEssPerSecond).toBeGreaterThan(0);
  const { frames } = pictures.find(({ title }) => title === 'The samplers side by side');
  expect(frames[0].layers.map(({ label }) => label)).toEqual(['collapsed', 'joint', 'particle']);
});

test('a chain that barely moves is said to have mixed poorly', async () => {
  const settings = { ...tiny, steps: 200, sampler: 'joint', stepSize: 1e-4 };
  expect((await fitOn('ffvd', lag(60), float32, { settings })).warnings.join()).toMatch(
    /mixed poorly.*Raise steps/,
  );
});

test('settings that would not fit in memory are refused', async () => {
  const opening = openRun('ffvd', plantSeries('heater', { rows: 20_000 }), float32, {
    settings: { inducing: 200 },
  });
  await expect(opening).rejects.toThrow('room for inducing up to 125, not 200');
  await expect(openRun('ffvd', plantSeries('heater', { rows: 20_001 }), float32)).rejects.toThrow(
    '20,000 rows',
  );
});

describe('two samples with known functions', () => {
  // A kernel this long makes the function the constant 0.1 v, so a path is x_T + 0.1 v h.
  const values = Float64Array.from({ length: 14 }, (_, t) => (t < 4 ? (-1) ** t : NaN));
  const targets = [{ name: 'y', values }];
  const recorded = record({ targets, controls: [], starts: [0] });
  const hyper = {
    gp: { inducing: zeros([1, 1, 1]), logLengths: full([1, 1], 10), logSd: full([1, 1], Math.log(0.1)) },
    logProcessSd: full([1, 1], -20),
    C: full([1, 1], 2),
    b: full([1, 1], 0.5),
    logNoiseSd: full([1], Math.log(0.05)),
  };
  async function modelOf(pairs, more = {}) {
    const like = { x: zeros([1, 4]), v: zeros([1, 1]), hyper: { ...hyper, ...more } };
    const samples = await evaluate(
      float64,
      pairs.map(([x, v]) => ({
        ...like,
        x: full([1, 4], x),
        v: full([1, 1], v),
        u: tensor([v]),
        round: tensor([1]),
      })),
    );
    const start = constantsLike(like, await evaluate(float64, like));
    return sampleModels(
      recorded,
      observe(recorded, 'se', 0),
      start,
      contextOn(float64),
    )({ samples, history: [] });
  }

  test('a forecast keeps each last state with its own function', async () => {
    const model = await modelOf([
      [1, -1],
      [-1, 1],
    ]);
    const [{ mean, sd }] = (await model.predict(targets, 'full')).estimates;
    const ahead = Array.from(values, (_, t) => Math.max(t - 3, 0));
    expectClose(mean, Array(14).fill(0.5), 0.01);
    expectClose(
      sd,
      ahead.map((h) => Math.hypot(2 * (1 - 0.1 * h), 0.05)),
      0.01,
    );
    const [[falling, rising]] = await model.draw(targets, 2);
    expectClose(
      falling,
      ahead.map((h) => 2.5 - 0.2 * h),
      0.03,
    );
    expectClose(
      rising,
      ahead.map((h) => -1.5 + 0.2 * h),
      0.03,
    );
    expectClose((await model.transitionAt(Float64Array.of(3))).sd, [0.2], 0.01);
  });

  test('readings that training did not see are smoothed through C and b', async () => {
    const model = await modelOf([[0, 0]], { logProcessSd: full([1, 1], Math.log(0.025)) });
    const more = [{ name: 'y', values: values.map((_, t) => (t === 0 ? 3 : NaN)) }];
    const [{ mean, sd }] = (await model.predict(more, 'full')).estimates;
    // A random walk from one reading: R for its state, C² Q for each step and R again.
    expectClose(mean, Array(14).fill(3), 0.01);
    expectClose(
      sd,
      values.map((_, t) => 0.05 * Math.sqrt(2 + t)),
      0.015,
    );
  });
});

test('kept samples are evenly spaced, follow burn-in and number at most as asked', () =>
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 3000 }),
      fc.nat(95),
      fc.integer({ min: 1, max: 300 }),
      (steps, percent, samples) => {
        const chain = new ChainRecord({ steps, burnIn: percent / 100, samples });
        for (let round = 1; round <= steps; round++)
          if (round === 1 || round === steps || round % chain.roundsPerReport === 0)
            chain.add({ round: [round], objective: [0] });
        const rounds = chain.kept.map(({ round }) => round[0]);
        expect(rounds.length).toBeLessThanOrEqual(samples);
        expect(rounds.every((round) => round > Math.floor((steps * percent) / 100))).toBe(true);
        expect(new Set(rounds.slice(1).map((round, i) => round - rounds[i])).size).toBeLessThan(2);
        expect(chain.samples.length).toBeGreaterThan(0);
      },
    ),
  ));

test('the rounds in which a diverging chain ran away are dropped', () => {
  const chain = new ChainRecord({ steps: 10, burnIn: 0, samples: 10 });
  [3, 3.2, 2.9, 3.1, -4, -60].forEach((density, i) => chain.add({ round: [i + 1], objective: [density] }));
  chain.dropRunaway();
  expect(chain.samples.map(({ round }) => round[0])).toEqual([1, 2, 3, 4]);
});

test('a histogram is a density, beside the Gaussian with its moments', () => {
  const { label, layers } = histogram({ draws: Float64Array.of(0, 0, 0, 4), p: 0.25 }, 'x');
  expect(label).toBe('x: p = 0.250');
  expectClose([...layers[0].x, ...layers[0].y], [1, 3, 3 / 8, 1 / 8], 1e-12);
  expectClose([layers[1].x[30], layers[1].y[30]], [1, 1 / Math.sqrt(6 * Math.PI)], 1e-12);
});
