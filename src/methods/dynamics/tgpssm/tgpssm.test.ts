import { describe, expect, test } from 'vitest';
import { plantSeries } from '../../../../scripts/reproduce/dynamics/series';
import { float32, float64 } from '../../../../test/backends';
import { testDynamicsMethod } from '../../../../test/dynamics-methods';
import { contextOn, fitOn, openRun } from '../../../../test/node-problems';
import { column, evaluate, full, randomKey, tensor, zeros } from '../../../engine';
import { dynamics } from '../../../tasks/dynamics';
import { resolveSettings } from '../../settings';
import { tgpssm } from '.';
import { fit } from './fit';
import { simulate } from './sampler';

describe('tgpssm', () =>
  testDynamicsMethod('tgpssm', {
    brief: { steps: 150, pretraining: 150, inducing: 10, states: 2 },
    tiny: { steps: 2, pretraining: 2, inducing: 5, states: 2, window: 6, units: 4, nodes: 4 },
    diverging: { rate: 100, steps: 100 },
  }));

const rootMeanSquare = (errors) =>
  Math.sqrt(errors.reduce((total, error) => total + error ** 2, 0) / errors.length);

test.each([
  { flow: 'elementary', training: 'constrained', start: 'blank' },
  { flow: 'none', training: 'joint', posterior: 'linear', start: 'blank' },
])('%j learns the kink', async (chosen) => {
  const settings = { ...chosen, states: 1, inducing: 15, steps: 500, rate: 0.02, noiseVariance: 0.008 };
  const { metrics } = await fitOn('tgpssm', plantSeries('kink', { noiseVariance: 0.008 }), float32, {
    settings,
  });
  // The best constant has an error of 1.3.
  expect(metrics.transitionMse).toBeLessThan(0.05);
});

test('on exact states, the flow follows the jumps that the Gaussian process alone rounds off', async () => {
  const errorWith = async (flow) => {
    const settings = { flow, states: 1, inducing: 15, units: 2, pretraining: 800, steps: 1 };
    const data = plantSeries('kink-step', { seed: 7, noiseVariance: 0 });
    return (await fitOn('tgpssm', data, float32, { settings })).metrics.transitionMse;
  };
  expect(await errorWith('elementary')).toBeLessThan(0.7 * (await errorWith('none')));
});

test('a path keeps its one function, which passes through the flow', async () => {
  // With so long a length scale, f is a constant of N(0, 1), and G(f) = 2 f + 3.
  const none = zeros([1, 1]);
  const system = {
    gp: { inducing: zeros([1, 1, 1]), logLengths: full([1, 1], 10), logSd: none },
    q: { mean: none, logSds: none, shear: zeros([1, 1, 1]) },
    flow: [{ sal: { a: none, logB: none, c: column([3]), logD: column([Math.log(2)]) } }],
    logProcessSd: column([Math.log(0.1)]),
    logNoiseSd: tensor([0]),
  };
  const paths = 4000;
  const start = {
    x: zeros([1, paths]),
    controls: zeros([2, 0]),
    functionKey: randomKey(1),
    key: randomKey(2),
  };
  const x = await evaluate(float64, simulate({ system, ...start }, 'se').outputs);
  const [first, second] = [x.subarray(0, paths), x.subarray(paths)];
  expect(rootMeanSquare(first.map((value) => value - 3))).toBeCloseTo(2, 1);
  expect(rootMeanSquare(first.map((value, p) => value - second[p]))).toBeCloseTo(0.1 * Math.SQRT2, 1);
});

test('it answers values that it was not trained with, and the lack of some that it was', async () => {
  const { data, split } = await plantSeries('heater', { rows: 300, hidden: 60 });
  const problem = dynamics.problem(data, dynamics.split(data, { split }));
  const settings = resolveSettings(tgpssm, 'quick', { flow: 'realnvp', states: 2, steps: 300 });
  const fitting = fit(problem, settings, contextOn(float32));
  let last = await fitting.next();
  while (!last.done) last = await fitting.next();
  const [target] = data.series.targets;
  const errorsWithout = async (from, to) => {
    const values = target.values.slice().fill(NaN, from, to);
    const { estimates } = await last.value.model.predict([{ ...target, values }], 'full');
    return estimates[0].mean.map((mean, row) => mean - target.values[row]);
  };
  // The series has a standard deviation of 6, and its sensor one of 0.2.
  expect(rootMeanSquare((await errorsWithout(0, 0)).slice(240))).toBeLessThan(0.5);
  expect(rootMeanSquare((await errorsWithout(275, 300)).slice(275))).toBeLessThan(1);
  expect(rootMeanSquare((await errorsWithout(100, 170)).slice(100, 170))).toBeLessThan(1);
  expect(rootMeanSquare((await errorsWithout(0, 50)).slice(15, 50))).toBeLessThan(1);
});

test('drawn paths have the predicted mean and, with the sensor’s noise, its spread; the panel has its pictures', async () => {
  using run = await openRun('tgpssm', plantSeries('heater', { rows: 120 }), float32, {
    settings: { steps: 100, states: 2 },
  });
  const { values } = await run.trainToEnd();
  const { estimates, pictures } = await run.assess('full');
  const [{ mean, sd }] = estimates;
  const draws = (await run.sample(200)).samples.values;
  const scaled = draws.flatMap((path) =>
    Array.from(path, (x, t) => Math.hypot(x - mean[t], values.noiseSd) / sd[t]),
  );
  expect(rootMeanSquare(scaled)).toBeCloseTo(1, 1);
  expect(pictures.map(({ title }) => title)).toEqual(
    expect.arrayContaining(['The flow G', 'Their composition G(f)', 'The constraint', 'The five terms']),
  );
  const layers = pictures.flatMap(({ frames }) => frames.flatMap((frame) => frame.layers));
  expect(layers.every(({ x, y }) => x.length === y.length && Array.from(y).every(Number.isFinite))).toBe(
    true,
  );
});

test.each([
  [{ flow: 'realnvp', states: 1 }, 600, 'needs at least 2'],
  [{ units: 256, batch: 1e6 }, 20_000, 'Lower batch or window'],
  [{}, 60_001, 'at most 60,000 rows'],
])('%j on %d rows is refused before any work', async (settings, rows, words) => {
  await expect(openRun('tgpssm', plantSeries('kink', { rows }), float32, { settings })).rejects.toThrow(
    words,
  );
});
