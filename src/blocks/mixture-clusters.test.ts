import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../test/backends';
import { expectClose } from '../../test/numeric';
import { evaluate, HostRandom, tensor } from '../engine';
import { mixtureClusters, nextResponsibilities } from './mixture-clusters';

test('one round is Bayes’ rule under the Gaussians of the clusters', async () => {
  const points = [-1, 1, 2, 4, 6];
  const given = tensor([1, 1, 0, 0, 0, 0, 0, 1, 1, 1], [2, 5]);
  const found = await evaluate(float64, nextResponsibilities(tensor(points, [1, 5]), given, 0));
  // By hand: 2/5 of N(0, 1) and 3/5 of N(4, 8/3).
  const odds = points.map(
    (x) => (2 * Math.exp(-(x ** 2) / 2)) / ((3 * Math.exp((-3 * (x - 4) ** 2) / 16)) / Math.sqrt(8 / 3)),
  );
  expectClose(found, [...odds.map((o) => o / (1 + o)), ...odds.map((o) => 1 / (1 + o))], 1e-5);
});

test.each(backends)(
  'it tells a tight cluster from a wide one beside it, which the nearest mean cannot ($label)',
  async ({ backend }) => {
    const random = new HostRandom(1);
    const points = Array.from({ length: 200 }, (_, i) =>
      i < 100
        ? [0.1 * random.normal(), 0.1 * random.normal()]
        : [3 + 2 * random.normal(), 3 + 2 * random.normal()],
    );
    const found = await mixtureClusters(
      backend,
      Float64Array.from(points.flat()),
      { depth: 2, count: 2 },
      random,
    );
    expect(found.filter((c, i) => (c === found[0]) === i < 100).length).toBeGreaterThan(196);
  },
);

test('equal points share a cluster, though more are asked for than there are points', async () => {
  const found = await mixtureClusters(
    float32,
    Float64Array.of(1, 1, 5),
    { depth: 1, count: 6 },
    new HostRandom(0),
  );
  expect([found[1] === found[0], found[2] === found[0]]).toEqual([true, false]);
});
