import { describe, expect, test } from 'vitest';
import { plantSeries } from '../../../../scripts/reproduce/dynamics/series';
import { backends, float32 } from '../../../../test/backends';
import { testDynamicsMethod } from '../../../../test/dynamics-methods';
import { fitOn, openRun } from '../../../../test/node-problems';
import { expectTreeGradient } from '../../../../test/numeric';
import { randomKey } from '../../../engine';
import { dynamics } from '../../../tasks/dynamics';
import { resolveSettings } from '../../settings';
import { envi } from '.';
import { objective } from './objective';
import { prepare, startFrom } from './start';

describe('envi', () =>
  testDynamicsMethod('envi', {
    brief: { steps: 150, inducing: 10 },
    tiny: { steps: 3, inducing: 5, states: 2, window: 8 },
    diverging: { rate: 100, steps: 100 },
  }));

test.each([
  { transition: 'sampled' },
  { transition: 'sampled', kernel: 'matern52', residual: true, batch: 3 },
  { transition: 'mean' },
])('with frozen noise, the gradient of every parameter matches finite differences: %j', async (chosen) => {
  const { data } = await plantSeries('heater', { rows: 50 });
  const problem = dynamics.problem(data, dynamics.split(data, { split: { share: 0.6 } }));
  const prepared = prepare(
    problem,
    resolveSettings(envi, 'quick', { states: 2, inducing: 3, particles: 5, window: 5, ...chosen }),
  );
  const at = (parameters) => objective(parameters, randomKey(2), prepared, prepared.windows);
  await expectTreeGradient(backends, at, startFrom(prepared, 1));
});

test.each(['sampled', 'mean', 'network'])('transition=%s learns the kink', async (transition) => {
  const settings = { transition, states: 1, inducing: 15, window: 20, steps: 800, rate: 0.02 };
  const { metrics } = await fitOn('envi', plantSeries('kink', { noiseVariance: 0.008 }), float32, {
    settings,
  });
  // The best constant has an error of 1.3.
  expect(metrics.transitionMse).toBeLessThan(0.05);
});

test('drawn paths have the predicted mean and, with the sensor’s noise, its spread', async () => {
  using run = await openRun('envi', plantSeries('heater', { rows: 120 }), float32, {
    settings: { steps: 100 },
  });
  const { values } = await run.trainToEnd();
  const [{ mean, sd }] = (await run.assess('full')).estimates;
  const draws = (await run.sample(200)).samples.values;
  const spread = draws.flatMap((path) =>
    Array.from(path, (x, t) => ((x - mean[t]) ** 2 + values.noiseSd ** 2) / sd[t] ** 2),
  );
  expect(spread.reduce((a, b) => a + b) / spread.length).toBeCloseTo(1, 1);
});
