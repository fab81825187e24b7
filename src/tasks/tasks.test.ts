import { expect, test } from 'vitest';
import { randomAdjacency } from '../../test/graphs';
import { nodeData } from '../../test/node-problems';
import { crps, gaussianScores, normalCdf, Z_90 } from './gaussian-scores';
import { nodeRegression } from './node-regression';

test('the normal distribution function matches its tables', () => {
  expect(normalCdf(1)).toBeCloseTo(0.841344746068543, 14);
  expect(normalCdf(-5)).toBeCloseTo(2.866515718792e-7, 14);
  expect(normalCdf(Z_90)).toBeCloseTo(0.95, 14);
  expect([-40, 0, 40].map(normalCdf)).toEqual([0, 0.5, 1]);
});

test('the CRPS is the integral that defines it', () => {
  let integral = 0;
  for (let i = -30_000; i < 30_000; i++) {
    const x = 2 + (i + 0.5) / 1000;
    integral += (normalCdf((x - 0.5) / 2) - Number(x > 2)) ** 2 / 1000;
  }
  expect(crps({ truth: 2, mean: 0.5, sd: 2 })).toBeCloseTo(integral, 6);
});

test('scores pool the points, and there are none without points', () => {
  expect(
    gaussianScores([
      { truth: 3, mean: 0, sd: 2 },
      { truth: 0, mean: 4, sd: 2 },
    ]),
  ).toMatchObject({ rmse: Math.sqrt(12.5), mae: 3.5, coverage90: 0.5 });
  expect(gaussianScores([])).toEqual({});
});

const { data } = nodeData(
  randomAdjacency(30, 1),
  Array.from({ length: 30 }, (_, i) => (i < 10 ? NaN : i)),
);

test('the hold-out is a seeded share of the known values, and leaves two', () => {
  const heldOut = (share, seed) =>
    [...nodeRegression.split(data, { split: { share }, seed }).heldOut.entries()].flatMap(([i, held]) =>
      held ? [i] : [],
    );
  expect([0, 0.2, 0.99].map((share) => heldOut(share, 1).length)).toEqual([0, 4, 18]);
  expect(Math.min(...heldOut(0.9, 1))).toBeGreaterThanOrEqual(10);
  expect(heldOut(0.2, 1)).not.toEqual(heldOut(0.2, 2));
});

test('held-out nodes are scored without their values, and empty ones are answered with them', async () => {
  const counting = {
    predict: async (known) => ({
      mean: known.map(() => known.filter(Number.isFinite).length),
      sd: known.map(() => 1),
      warnings: [],
    }),
  };
  const { mean, metrics } = await nodeRegression.assess(
    data,
    nodeRegression.split(data, { split: { heldOut: [25] }, seed: 0 }),
    counting,
    'full',
  );
  expect([mean[0], mean[25], metrics.mae]).toEqual([20, 19, 6]);
});
