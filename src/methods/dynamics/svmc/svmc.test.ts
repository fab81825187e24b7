import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { apply, invert, matrixOf } from '../../../../test/dense';
import { lagRows, testDynamicsMethod } from '../../../../test/dynamics-methods';
import { expectClose, expectTreeGradient, randomValues } from '../../../../test/numeric';
import { pushAll, testOnlineMethod } from '../../../../test/online-methods';
import { NO_SCALING } from '../../../blocks/scaling';
import { surrogate } from '../../../blocks/state-space/variational-smc';
import {
  add,
  evaluate,
  exp,
  full,
  HostRandom,
  mapTree,
  mul,
  normal,
  randomKey,
  reshape,
  tensor,
  zeros,
} from '../../../engine';
import { eye } from '../../../kernels';
import { openStream } from '../../../notebook/stream';
import { resolveSettings } from '../../settings';
import { svmc } from '.';
import { emissionOf } from './emission';
import { modelOf } from './model';
import { drifted, fixedGp, jumpOf, updated } from './particle-gp';
import { aheadOf, drawFor } from './step';

describe('svmc', () => {
  testDynamicsMethod('svmc', { brief: {}, tiny: { inducing: 4, particles: 32, gradientSteps: 1, lags: 0 } });
  testOnlineMethod('svmc', { inducing: 12, particles: 16 });
});

const U = [-1, 0, 1.5];
const KERNEL = { lengthScale: 0.8, kernelVariance: 2 };
const k = (a, b) => 2 * Math.exp(-(((a - b) / 0.8) ** 2) / 2);
const gp = fixedGp(
  U.map((u) => [u]),
  KERNEL,
);
const prior = { mean: zeros([1, 3, 1]), cov: reshape(eye(3), [1, 3, 3]) };
const { inverse: Kinverse } = invert(matrixOf(3, 3, (i, j) => k(U[i], U[j])));
const weightsAt = (x) =>
  apply(
    Kinverse,
    U.map((u) => k(u, x)),
  );
const residualAt = (x) => 2 - weightsAt(x).reduce((total, a, i) => total + a * k(U[i], x), 0);

test('along a fixed path, the recursion gives the batch posterior in any order', () => {
  const pairs = randomValues(6, 1, -2, 2).map((x, i) => [x, randomValues(6, 2)[i]]);
  const q = 0.1;
  const term = (of) =>
    pairs.reduce((total, [x, jump]) => total + of(weightsAt(x), jump) / (residualAt(x) + q), 0);
  const { inverse: cov } = invert(matrixOf(3, 3, (i, j) => Kinverse[i][j] + term((a) => a[i] * a[j])));
  const mean = apply(
    cov,
    U.map((_, i) => term((a, jump) => a[i] * jump)),
  );
  return fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(pairs, { minLength: 6 }), async (order) => {
      const posterior = order.reduce(
        (before, [x, jump]) => updated(before, jumpOf(gp, before, full([1, 1], x)), full([1, 1], jump), q),
        prior,
      );
      const found = await evaluate(
        float64,
        U.map((u) => jumpOf(gp, posterior, full([1, 1], u))),
      );
      expectClose(
        found.flatMap((one) => [...one.mean, ...one.variance]),
        U.flatMap((_, i) => [mean[i], cov[i][i]]),
        1e-4,
      );
    }),
    { seed: 1, numRuns: 4 },
  );
});

test('the drift adds σz² to the variance of each inducing value', async () => {
  const { variance } = await evaluate(
    float64,
    jumpOf(gp, drifted(prior, gp, { ...KERNEL, drift: 0.5 }), full([1, 1], U[1])),
  );
  expectClose(variance, 2 + 0.25, 1e-4);
});

test('each likelihood has its closed form', async () => {
  const density = (likelihood, y, eta) =>
    exp(emissionOf({ likelihood, degrees: 1 }, full([], 4)).logDensity(full([], y), full([], eta)));
  const found = await evaluate(float64, [
    density('gaussian', 3, 1),
    density('student-t', 3, 1),
    density('poisson', 0, 1),
    density('poisson', 5, 1),
    density('bernoulli', 0, 1),
  ]);
  const expected = [
    Math.exp(-0.5) / Math.sqrt(8 * Math.PI),
    1 / (4 * Math.PI),
    Math.exp(-Math.E),
    Math.exp(5 - Math.E) / 120,
    1 / (1 + Math.E),
  ];
  expectClose(
    found.map(([value]) => value),
    expected,
    1e-6,
  );
});

test.each([
  { proposal: 'linear', likelihood: 'gaussian', learnEmission: true },
  { proposal: 'network', likelihood: 'student-t', learnEmission: true },
  { proposal: 'affine', likelihood: 'poisson' },
])('with ancestors and noise frozen, the gradient matches finite differences: %j', (chosen) => {
  const settings = resolveSettings(svmc, 'quick', {
    dynamics: 'network',
    hidden: 3,
    particles: 3,
    lags: 0,
    ...chosen,
  });
  const model = modelOf({ scalings: [NO_SCALING], controls: 0, seed: 0 }, settings);
  const now = mapTree(model.initial.adam.parameters, (leaf, i) =>
    add(leaf, mul(normal(randomKey(i), leaf.shape), 0.1)),
  );
  const sample = { y: tensor([1]), mask: tensor([1]) };
  const draw = drawFor(
    model,
    now,
    aheadOf(model, tensor([0.8, 1, 1.1], [3, 1]), zeros([0])),
    model.initial.weights,
    sample,
  );
  return expectTreeGradient(
    backends,
    (theta) => surrogate(draw, theta, tensor([0, 2, 2, 1]), normal(randomKey(9), [4, 1])),
    now,
  );
});

/** The RMSE of the one-step predictions from the hidden mean, over the last third. */
async function errorOn(rows, settings) {
  const steps = await pushAll(await openStream('svmc', { targets: ['y'], controls: ['u'], settings }), rows);
  const late = steps.map(({ prediction }, t) => prediction.y.mean - rows[t].truth).slice(-rows.length / 3);
  return Math.hypot(...late) / Math.sqrt(late.length);
}

test('counts and coin flips are predicted far better than by their mean', async () => {
  const random = new HostRandom(1);
  const counts = lagRows(900).map(({ u, y }) => ({
    u,
    truth: 20 * Math.exp(y / 2),
    y: random.poisson(20 * Math.exp(y / 2)),
  }));
  const flips = lagRows(1500).map(({ u, y }) => ({
    u,
    truth: 1 / (1 + Math.exp(-2 * y)),
    y: Number(random.uniform() < 1 / (1 + Math.exp(-2 * y))),
  }));
  // Their means miss by 14 and by 0.39.
  expect(await errorOn(counts, { likelihood: 'poisson' })).toBeLessThan(7);
  expect(await errorOn(flips, { likelihood: 'bernoulli' })).toBeLessThan(0.25);
  const stream = await openStream('svmc', { targets: ['y'], settings: { likelihood: 'poisson' } });
  await expect(stream.push({ y: 1.5 })).rejects.toThrow('1.5 is not a count');
});

test('the Student-t likelihood shrugs off outliers', async () => {
  const rows = lagRows(600).map(({ t, u, y }) => ({ u, truth: y, y: t % 19 === 7 ? y + 8 : y }));
  expect(await errorOn(rows, { likelihood: 'student-t' })).toBeLessThan(0.5 * (await errorOn(rows, {})));
});

test('with a drift it follows dynamics that reverse', async () => {
  const rows = lagRows(600).map(({ t, u, y }) => ({ u: t < 300 ? u : -u, truth: y, y }));
  expect(await errorOn(rows, { drift: 0.02, lags: 0 })).toBeLessThan(
    0.5 * (await errorOn(rows, { lags: 0 })),
  );
});

test('a network learns the dynamics too', async () => {
  // Persistence misses by 0.7.
  expect(
    await errorOn(
      lagRows(1200).map(({ u, y }) => ({ u, y, truth: y })),
      { dynamics: 'network', rate: 0.002 },
    ),
  ).toBeLessThan(0.25);
});
