import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { plantSeries } from '../../../../scripts/reproduce/dynamics/series';
import { backends, float32, float64 } from '../../../../test/backends';
import { testDynamicsMethod } from '../../../../test/dynamics-methods';
import { fitOn, openRun } from '../../../../test/node-problems';
import { expectClose, expectTreeGradient } from '../../../../test/numeric';
import {
  evaluate,
  full,
  mean,
  mul,
  normal,
  randomKey,
  scan,
  split,
  square,
  uniform,
  zeros,
} from '../../../engine';
import { dynamics } from '../../../tasks/dynamics';
import { resolveSettings } from '../../settings';
import { record } from '../recorded';
import { mrGpssm } from '.';
import { bound, dilationOf } from './bound';
import { advance, blankComponent, driftOf, eulerStep } from './component';

describe('mr-gpssm', () =>
  testDynamicsMethod('mr-gpssm', {
    brief: { steps: 150 },
    tiny: { steps: 2, cycles: 1, inducing: 5, resolutions: '2,1' },
    diverging: { rate: 100 },
  }));

const settingsOf = (chosen) => resolveSettings(mrGpssm, 'quick', chosen);
async function recordedPlant(plant, knobs) {
  const { data } = await plantSeries(plant, knobs);
  return record(dynamics.problem(data, dynamics.split(data, { split: { share: 0 } })));
}

test('at R = 1 the bound is that of a plain state-space model under the same noise', async () => {
  const recorded = await recordedPlant('kink', { rows: 50 });
  const settings = settingsOf({ leak: 0, window: 4, burnIn: 2, batch: 1, samples: 1 });
  const one = (value, ...shape) => full(shape, value);
  const component = {
    gp: { inducing: one(0.4, 1, 1, 1), logLengths: one(0, 1, 1), logSd: one(0, 1, 1) },
    q: { mean: one(0.3, 1, 1), logSds: one(-1, 1, 1), shear: one(0, 1, 1, 1) },
    logProcessSd: one(-2, 1, 1),
    initial: { mean: one(0, 1, 1), logSds: one(0, 1, 1), shear: one(0, 1, 1, 1) },
  };
  const keys = split(randomKey(1), 4);
  const [[found], [pick], [forV], [start], noise] = await evaluate(float64, [
    bound(
      { component, logNoiseSd: one(0, 1) },
      randomKey(1),
      recorded,
      recorded.y,
      dilationOf(recorded, 1, settings),
      settings,
    ),
    uniform(keys[0], [1]),
    normal(keys[1], [1]),
    normal(keys[2], [1]),
    normal(keys[3], [6]),
  ]);
  let [x, fit] = [start, 0];
  noise.forEach((draw, j) => {
    const a = Math.exp(-((x - 0.4) ** 2) / 2) / Math.sqrt(1 + 1e-4);
    x += a * (0.3 + forV / Math.E) + Math.sqrt(1 - a * a + Math.exp(-4)) * draw;
    if (j >= 2) fit -= ((recorded.y.values[Math.floor(pick * 45) + j] - x) ** 2 + Math.log(2 * Math.PI)) / 2;
  });
  const kl = (0.3 ** 2 + Math.exp(-2) - 1) / 2 + 1;
  expectClose(50 * found, (50 / 4) * fit - kl, 1e-5);
});

const PATHS = 40_000;
const after = (steps, drift, Q, h, start = zeros([1, PATHS])) =>
  scan(
    (x, noise) => ({ carry: advance(eulerStep(full([], Q), drift, h), x, { controls: zeros([0]), noise }) }),
    start,
    normal(randomKey(3), [steps, ...start.shape]),
  ).carry;
const varianceAfter = async (...run) => (await evaluate(float64, mean(square(after(...run)))))[0];
const still = (variance) => () => ({ mean: zeros([]), variance: full([], variance) });

test('process noise scales with h, and the function’s variance with h²', async () => {
  const [n, R] = [20, 5];
  const found = [
    await varianceAfter(n, still(0), 1, 1 / R),
    await varianceAfter(n / R, still(0), 1, 1),
    await varianceAfter(n, still(1), 0, 1 / R),
    await varianceAfter(n / R, still(1), 0, 1),
  ];
  expectClose(found, [n / R, n / R, n / R ** 2, n / R], 0.025);
});

test('R fine steps of the drift −a x give (1 − a/R)^R', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 40 }),
      fc.double({ min: 0, max: 1, noNaN: true }),
      async (R, a) => {
        const drift = (x) => ({ mean: mul(x, -a), variance: zeros([]) });
        expectClose(
          await evaluate(float64, after(R, drift, 0, 1 / R, full([1, 1], 1))),
          (1 - a / R) ** R,
          1e-12,
        );
      },
    ),
    { seed: 1, numRuns: 20 },
  ));

test('one draw of a constant drift spreads as n², and a draw at each step as n', async () => {
  const blank = blankComponent({ states: 1, inducing: 1, isShared: true }, 0, 0);
  const component = {
    gp: { ...blank.gp, logLengths: full([1, 1], 20), logSd: zeros([1, 1]) },
    q: { ...blank.q, mean: zeros([1, 1]), logSds: zeros([1, 1]) },
  };
  const spread = (sampling) =>
    varianceAfter(10, driftOf(component, randomKey(4), PATHS, { kernel: 'se', sampling, leak: 0 }), 0, 1);
  expectClose([await spread('function'), await spread('each-step')], [100, 10], 0.025);
});

test('with frozen noise, the gradient matches finite differences', async () => {
  const recorded = await recordedPlant('heater', { rows: 50 });
  const settings = settingsOf({ window: 4, burnIn: 1, batch: 2 });
  const start = {
    component: blankComponent({ states: 2, inducing: 3, isShared: true }, 1, 0),
    logNoiseSd: zeros([1]),
  };
  await expectTreeGradient(
    backends,
    (parameters) =>
      bound(parameters, randomKey(1), recorded, recorded.y, dilationOf(recorded, 3, settings), settings),
    start,
  );
});

test('one component’s turn leaves the other as it was', async () => {
  using run = await openRun('mr-gpssm', plantSeries('heater'), float32, {
    settings: { resolutions: '3,1', steps: 20, cycles: 1 },
  });
  const parts = [];
  for await (const { step } of run.train())
    if (step >= 20) parts.push((await run.assess('draft')).estimates[0].components);
  expect(parts.at(-1)[0]).toEqual(parts[0][0]);
  expect(parts.at(-1)[1]).not.toEqual(parts[0][1]);
});

test('quick gives a slow wall a component of its own, and beats one resolution', async () => {
  const data = await plantSeries('furnace', { seed: 3, hidden: 1000 });
  const [{ metrics, values }, fine] = [
    await fitOn('mr-gpssm', data, float32),
    await fitOn('mr-gpssm', data, float32, { settings: { resolutions: '1', states: 4 } }),
  ];
  expect([values.resolution1 >= 8, values.resolution2]).toEqual([true, 1]);
  expect(metrics.rmse).toBeLessThan(0.7 * fine.metrics.rmse);
});
