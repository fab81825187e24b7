import fc from 'fast-check';
import { expect, test } from 'vitest';
import { onWithheldTenth } from '../../../scripts/reproduce/links/data';
import { float32, gpu } from '../../../test/backends';
import { randomAdjacency } from '../../../test/graphs';
import { linkData, testLinkMethod } from '../../../test/link-methods';
import { fitOn, graphOf, hasPaperData } from '../../../test/node-problems';
import { expectClose, randomValues } from '../../../test/numeric';
import { logistic } from '../../data/statistics';
import { HostRandom } from '../../engine';
import { logisticCurve } from './adamic-adar/fit';
import { embeddingModel } from './embeddings';
import { vgae } from './vgae';

testLinkMethod('vgae', { brief: { epochs: 8 } });
testLinkMethod('adamic-adar', { brief: {} });

test('adamic-adar: a square with a tail, by hand', async () => {
  const edges = ['01', '12', '23', '03', '34'];
  const adjacency = [0, 1, 2, 3, 4].map((i) =>
    [0, 1, 2, 3, 4].map((j) => Number(edges.includes(`${i}${j}`) || edges.includes(`${j}${i}`))),
  );
  const { tables } = await fitOn('adamic-adar', { data: linkData(adjacency), split: { share: 0 } }, float32);
  expect(tables.scores.rows.map(([source, target]) => source + target)).toEqual([
    'n1n3',
    'n0n2',
    'n0n4',
    'n2n4',
    'n1n4',
  ]);
  const [two, three] = [1 / Math.log(2), 1 / Math.log(3)];
  expectClose(
    tables.scores.rows.map((row) => row[3]),
    [2 * two, two + three, three, three, 0],
    1e-12,
  );
});

test('the logistic curve through two groups has their log odds', () => {
  const group = (zeros, ones) => new Float64Array(zeros + ones).fill(1, zeros);
  const { intercept, slope } = logisticCurve(group(1000, 9000), group(8000, 2000));
  expectClose([intercept, intercept + slope], [Math.log(1 / 8), Math.log(9 / 2)], 1e-3);
});

test('the tiled search finds the pairs that a dense ranking does', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 3, max: 40 }),
      fc.nat(99),
      fc.boolean(),
      async (size, seed, isOnGpu) => {
        const adjacency = randomAdjacency(size, seed, 0.2);
        const [mean, weights] = [Float64Array.from(randomValues(2 * size, seed)), Float64Array.of(2, 0.5)];
        const dense = adjacency
          .flatMap((row, i) =>
            row.flatMap((weight, j) =>
              j > i && !weight
                ? [[i, j, 2 * mean[2 * i] * mean[2 * j] + 0.5 * mean[2 * i + 1] * mean[2 * j + 1]]]
                : [],
            ),
          )
          .toSorted((a, b) => b[2] - a[2])
          .slice(0, 7);
        const { source, target } = await embeddingModel(
          isOnGpu ? gpu : float32,
          graphOf(adjacency),
          async () => ({ depth: 2, mean, weights }),
        ).search(7);
        expect(Array.from(source, (i, pair) => [i, target[pair]])).toEqual(
          dense.map((pair) => pair.slice(0, 2)),
        );
      },
    ),
    { seed: 1, numRuns: 10 },
  );
});

test('with one end fixed, the interval is that of a Gaussian logit', async () => {
  const random = new HostRandom(1);
  const draws = () => Array.from({ length: 4000 }, () => Float64Array.of(2, 0.5 + 0.3 * random.normal()));
  const model = embeddingModel(
    float32,
    graphOf([
      [0, 0],
      [0, 0],
    ]),
    async () => ({ depth: 1, mean: Float64Array.of(2, 0.5), draws }),
  );
  const { p, interval } = await model.score({ source: Uint32Array.of(0), target: Uint32Array.of(1) }, 'full');
  expectClose(
    [interval[0][0], p[0], interval[1][0]],
    [-1.645, 0, 1.645].map((z) => logistic(1 + 0.6 * z)),
    0.015,
  );
});

test.runIf(hasPaperData)('vgae finds a withheld tenth of USAir', async () => {
  expect((await onWithheldTenth('usair', vgae)(0)).auc).toBeGreaterThan(0.88);
});
