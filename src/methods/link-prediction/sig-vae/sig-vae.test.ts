import { expect, test } from 'vitest';
import { float32, float64 } from '../../../../test/backends';
import { linkData, linkGraph, smallLinks, testLinkMethod } from '../../../../test/link-methods';
import { fitOn, graphOf, openRun } from '../../../../test/node-problems';
import { expectClose, randomArray, toTensor } from '../../../../test/numeric';
import { buildGraph } from '../../../data/graph';
import { featuresOf } from '../../../data/network/features';
import { evaluate, matmul, tensor } from '../../../engine';
import { settingsSchema } from '../../settings';
import { bestRotation } from './examine';
import { check } from './fit';
import { generatedGraph, statisticsOf } from './generated';
import { sigVae } from '.';
import { bimodalityOf } from './shape';
import { leastAcceptable } from './training';

const brief = { epochs: 4, firstEpochs: 3, firstLatent: 6, latent: 3, width: 5, noise: 4 };

testLinkMethod('sig-vae', { brief, learns: { epochs: 60, firstEpochs: 0, rate: 0.02 } });

test.each([{ variant: 'naive' }, { variant: 'flow' }, { variant: 'vgae' }, { decoder: 'bernoulli-poisson' }])(
  '%o learns the Swiss roll in two stages',
  async (chosen) => {
    const settings = {
      epochs: 60,
      firstEpochs: 40,
      firstLatent: 16,
      latent: 8,
      noise: 4,
      partners: 32,
      rate: 0.02,
      ...chosen,
    };
    const { metrics, steps, pictures } = await fitOn('sig-vae', linkGraph('swiss-roll'), float32, {
      settings,
    });
    expect(steps).toBe(100);
    expect(metrics.auc).toBeGreaterThan(0.9);
    expect(pictures.some(({ yLabel }) => yLabel === 'r_k')).toBe('decoder' in chosen);
  },
);

test('the injected noise dies at K = 0, and lives with a mixture', async () => {
  const shareAt = async (mixture) => {
    const settings = {
      mixture,
      heads: 'separate',
      firstEpochs: 0,
      epochs: 600,
      keepBest: false,
      latent: 2,
      width: 8,
      noise: 2,
      rate: 0.02,
    };
    return (await fitOn('sig-vae', smallLinks(), float32, { settings })).values.noiseShare;
  };
  const [alone, mixed] = [await shareAt(0), await shareAt(20)];
  expect(alone).toBeLessThan(0.05);
  expect(mixed).toBeGreaterThan(3 * alone);
});

test('the epoch kept is the latest that validates as well as the best', async () => {
  // By hand: half of √(0.9 × 0.1 / 100) is 0.015, and the untrained 0.99 does not count.
  expectClose(leastAcceptable([{ auc: 0.99 }, { auc: 0.9 }, { auc: 0.8 }], 100), 0.885, 1e-12);
  const settings = { firstEpochs: 0, offset: 0, heads: 'separate', mixture: 0, epochs: 80, partners: 32 };
  const keptWith = async (more) =>
    (await fitOn('sig-vae', linkGraph('us-flights'), float32, { settings: { ...settings, ...more } })).values;
  const [best, last] = [await keptWith({}), await keptWith({ keepBest: false })];
  expect(last.keptEpoch).toBe(80);
  expect(best.keptEpoch).toBeLessThan(80);
  expect(best.validationAuc).toBeGreaterThan(last.validationAuc);
});

test('a node’s histogram is of 1000 draws, and without noise they follow the Gaussian drawn over them', async () => {
  const examined = async (settings) => {
    using run = await openRun('sig-vae', smallLinks(), float32, { settings: { ...brief, ...settings } });
    await run.trainToEnd();
    return (await run.model.examine(2, 'n2'))[0].frames;
  };
  const [bars, curve] = (await examined({ variant: 'vgae' }))[0].layers;
  expect(bars.label).toBe('1000 draws');
  expectClose(bars.y.reduce((a, b) => a + b) * (bars.x[1] - bars.x[0]), 1, 1e-9);
  expect(Math.abs(Math.max(...bars.y) / Math.max(...curve.y) - 1)).toBeLessThan(0.3);
  expect((await examined({ compare: true })).map(({ layers }) => layers[1].label)).toEqual([
    'VGAE',
    'VGAE',
    'VGAE',
  ]);
});

test('a rotation of an embedding is found again', async () => {
  const [from, rotation] = [toTensor(randomArray([9, 2], 1)), [0.6, 0.8, -0.8, 0.6]];
  expectClose(
    await evaluate(float64, bestRotation(from, matmul(from, tensor(rotation, [2, 2])))),
    rotation,
    1e-9,
  );
});

test.each([
  ['N(1, 1)', [1, 2, 4, 10], 1 / 3],
  ['the uniform distribution', [1 / 2, 1 / 3, 1 / 4, 1 / 5], 5 / 9],
  ['a biased coin', [0.2, 0.2, 0.2, 0.2], 1],
])('the bimodality of %s', (_, moments, expected) => expectClose(bimodalityOf(...moments), expected, 1e-9));

test('a generated graph holds the likeliest pairs, and is measured as the real one is', async () => {
  const kite = graphOf([
    [0, 1, 1, 0],
    [1, 0, 1, 0],
    [1, 1, 0, 1],
    [0, 0, 1, 0],
  ]);
  expectClose(Object.values(statisticsOf(kite)), [4 / 6, (1 + 1 + 1 / 3) / 4], 1e-12);
  const { maps } = await generatedGraph(float32, kite, { depth: 1, mean: Float64Array.of(-1, 0.5, 1, 2) });
  // Three quarters of its edges: the products 2, 1 and 0.5, which are a triangle.
  expect(maps[0].frames[2].label).toBe('p ≥ 0.6225: density 0.50, clustering 0.75');
});

const endsAt = (end) =>
  Object.fromEntries(
    Object.entries(settingsSchema(sigVae).properties).flatMap(([name, schema]) =>
      end in schema ? [[name, schema[end]]] : [],
    ),
  );

test.each([
  ['the least', endsAt('minimum')],
  ['the most', { ...endsAt('maximum'), epochs: 2, firstEpochs: 0, latent: 4, samples: 2, width: 8 }],
  ['the widest', { ...brief, width: 512, latent: 256, firstLatent: 256, clusters: 1 }],
])('settings at %s of their ranges give probabilities', async (_, settings) => {
  const path = [0, 1, 2, 3, 4].map((i) => [0, 1, 2, 3, 4].map((j) => Number(Math.abs(i - j) === 1)));
  const { predictions } = await fitOn('sig-vae', { data: linkData(path), split: { share: 0.3 } }, float32, {
    settings,
  });
  expect(predictions.rows.filter((row) => row[2] >= 0 && row[2] <= 1)).toHaveLength(6);
});

test('the defaults take 50,000 nodes without features, and too many draws are refused', () => {
  const size = 50_000;
  const problem = {
    graph: buildGraph(size, { source: [0], target: [1] }).graph,
    features: featuresOf(size, []),
  };
  expect(() => check(problem, sigVae.settings.parse({}))).not.toThrow();
  expect(() => check(problem, sigVae.settings.parse({ mixture: 50 }))).toThrow(
    /sig-vae would keep .* fewer draws.* vgae/,
  );
});
