import fc from 'fast-check';
import { expect, test } from 'vitest';
import { float64 } from '../../../../test/backends';
import { expectClose, randomArray, randomValues, toTensor } from '../../../../test/numeric';
import { add, evaluate, full, mul, tensor, zeros } from '../../../engine';
import { localFlow, RowFunction } from '../../../kernels';
import { bootstrapUpdate, FLOW_STEPS, flowGains, flowUpdate } from './updates';

const average = (values) => values.reduce((a, b) => a + b) / values.length;
const centreOf = (points) => [0, 1].map((k) => average(points.map((point) => point[k])));
const readingOf = (y, seen = y.map(() => 1)) => ({
  y: tensor(y, [y.length, 1, 1, 1]),
  seen: tensor(seen, [y.length, 1, 1, 1]),
});
const emissionOf = (w, c) => ({ toMean: tensor(w, [w.length, 1]), toSd: tensor(c, [c.length, 1]) });

test('the rank-one update is the general EDH flow with the pooled covariance', async () => {
  const agrees = async (seed, particles) => {
    const [w, c, y] = [2, 2, 3].map((count, i) => randomValues(count, seed + i, -2, 2));
    const x = randomArray([3, 1, particles, 2], seed + 3);
    const points = Array.from({ length: 3 * particles }, (_, i) => x.data.slice(2 * i, 2 * i + 2));
    const centre = centreOf(points);
    const P = [0, 1].flatMap((i) =>
      [0, 1].map((j) => average(points.map((point) => (point[i] - centre[i]) * (point[j] - centre[j])))),
    );
    const mu = tensor(
      y.flatMap((_, site) => centreOf(points.slice(site * particles, (site + 1) * particles))),
      [3, 2],
    );
    const problem = {
      h: new RowFunction(2, 0, ([a, b]) => [add(mul(a, w[0]), mul(b, w[1]))]),
      given: zeros([0]),
      mu,
      P: tensor(P),
      z: tensor(y, [3, 1]),
      R: tensor([Math.log1p(Math.exp(c[0] * centre[0] + c[1] * centre[1])) ** 2]),
      mask: tensor([1]),
      stepSizes: FLOW_STEPS,
    };
    const [ours, general] = await evaluate(float64, [
      flowUpdate(emissionOf(w, c), toTensor(x), readingOf(y)),
      localFlow(problem, mu, tensor(x.data, [3, particles, 2])).particles,
    ]);
    expectClose(ours, general, 1e-10);
  };
  await fc.assert(fc.asyncProperty(fc.nat(1000), fc.integer({ min: 1, max: 4 }), agrees), {
    seed: 1,
    numRuns: 6,
  });
});

test('the gains have their known values, and tend to the Kalman filter’s as the steps shrink', async () => {
  const gains = (s, R, steps) => evaluate(float64, flowGains(tensor([s]), tensor([R]), steps));
  const { alpha, beta } = await gains(1, 1);
  expectClose([...alpha, ...beta], [0.490022, 0.289737], 1e-6);
  const fine = await gains(2, 3, Array(300).fill(1 / 300));
  expectClose([...fine.alpha, ...fine.beta], [1 / 5, (1 - Math.sqrt(3 / 5)) / 2], 5e-4);
});

test('huge noise, no spread or a gap leaves the particles where they are', async () => {
  const x = randomArray([2, 1, 3, 2], 1, 1, 2);
  const usual = emissionOf([1, -0.5], [0.1, 0.2]);
  const [noisy, flat, gap] = await evaluate(float64, [
    flowUpdate(emissionOf([1, -0.5], [1e7, 1e7]), toTensor(x), readingOf([5, 5])),
    flowUpdate(usual, full(x.shape, 0.5), readingOf([5, 5])),
    flowUpdate(usual, toTensor(x), readingOf([5, 5], [0, 1])),
  ]);
  expectClose(noisy, x.data, 1e-12);
  expectClose(flat, Array(12).fill(0.5), 1e-12);
  expectClose(gap.slice(0, 6), x.data.slice(0, 6), 0);
  expect(Math.abs(gap[6] - x.data[6])).toBeGreaterThan(0.01);
});

test('the bootstrap keeps the particles that explain the reading, in both layers, and all in a gap', async () => {
  const [lower, top] = [
    [1, 2, 3, 4],
    [-9, 1, 9, -1],
  ].map((values) => tensor([...values, ...values], [2, 1, 4, 1]));
  const [kept] = await evaluate(
    float64,
    bootstrapUpdate(emissionOf([1], [0]), [lower, top], readingOf([0, 0], [1, 0]), full([2, 1, 1], 0.5)),
  );
  expect([...kept]).toEqual([2, 2, 4, 4, 1, 2, 3, 4]);
});
