import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { dot, matrixOf } from '../../../../test/dense';
import { randomAdjacency } from '../../../../test/graphs';
import { linkData } from '../../../../test/link-methods';
import {
  expectClose,
  expectTreeGradient,
  randomArray,
  randomValues,
  toTensor,
} from '../../../../test/numeric';
import { reconstructionLoss } from '../../../blocks/graph-networks/autoencoder';
import { featureMatrix, neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import { momentsOf } from '../../../data/statistics';
import {
  add,
  evaluate,
  grad,
  HostRandom,
  mapTree,
  mean,
  mul,
  normal,
  rademacher,
  randomKey,
  scan,
  split,
  sum,
  tensor,
  zeros,
} from '../../../engine';
import { bound, mixtureDivergence, newWeights } from './bound';
import { decoderOf } from './decoder';
import { drawNoise, encode, newEncoder } from './encoder';
import { sigVae } from '.';

const SMALL = { width: 3, latent: 2, noise: 2, mixture: 2, offset: 0 };
const settingsOf = (chosen) => sigVae.settings.parse({ ...SMALL, ...chosen });
const key = randomKey(1);

function inputsOf(adjacency, columns = []) {
  const { graph, features } = linkData(adjacency, { features: columns });
  return { smoothing: neighbourhoodsOf(graph).symmetric, x: featureMatrix(features, 'none') };
}

const drawsOf = (count, of) =>
  scan(
    (carry) => {
      const [next, own] = split(carry);
      return { carry: next, output: of(own) };
    },
    key,
    undefined,
    { length: count },
  ).outputs;

test.each([0, 1, 7])(
  'with the noise weights at 0, the mixture of K = %i is one Gaussian, and gives its KL',
  async (K) => {
    const settings = settingsOf({});
    const inputs = inputsOf(randomAdjacency(6, 1, 0.3));
    const encoder = newEncoder(inputs, settings, new HostRandom(2));
    encoder.layers[0].noise = zeros([2, 3]);
    const psi = encode(inputs, encoder, drawNoise(key, 6, K + 1, settings), settings);
    const xi = randomArray([6, 1, 2], 3);
    const [{ mean: mu, logSd }, { z, divergence }, averaged] = await evaluate(float64, [
      encode(inputs, encoder, [], settings),
      mixtureDivergence(psi, toTensor(xi)),
      mean(
        drawsOf(20_000, (own) => mixtureDivergence(psi, normal(own, [6, 1, 2])).divergence),
        0,
      ),
    ]);
    const overDimensions = (term) => [0, 2, 4, 6, 8, 10].map((at) => term(at) + term(at + 1));
    expectClose(
      divergence,
      overDimensions((at) => z[at] ** 2 / 2 - xi.data[at] ** 2 / 2 - logSd[at]),
      1e-10,
    );
    expectClose(
      averaged,
      overDimensions((at) => (mu[at] ** 2 + Math.exp(2 * logSd[at]) - 1) / 2 - logSd[at]),
      0.015,
    );
  },
);

test.each([
  [0, 2],
  [1, 1.6836],
  [5, 1.454],
  [50, 1.3765],
])('for μ = ±2 and σ = 1, K = %i gives a divergence of %f', async (K, expected) => {
  const nodes = 20_000;
  const divergences = drawsOf(10, (own) => {
    const [signKey, gaussianKey] = split(own);
    const psi = { mean: mul(rademacher(signKey, [nodes, K + 1, 1]), 2), logSd: zeros([nodes, 1, 1]) };
    return mean(mixtureDivergence(psi, normal(gaussianKey, [nodes, 1, 1])).divergence);
  });
  // Three standard errors.
  expect(Math.abs(momentsOf(await evaluate(float32, divergences)).mean - expected)).toBeLessThan(0.014);
});

test('each decoded draw is set against its own Gaussian and the K shared ones', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 3 }), fc.nat(3), fc.nat(1000), async (J, K, seed) => {
      const [mu, logSd, xi] = [J + K, J + K, J].map((count, i) => randomArray([1, count, 2], seed + i));
      const { divergence } = await evaluate(
        float64,
        mixtureDivergence({ mean: toTensor(mu), logSd: toTensor(logSd) }, toTensor(xi)),
      );
      const gaussian = (x, centre, sd) => Math.exp(-(((x - centre) / sd) ** 2) / 2) / sd;
      const expected = Array.from({ length: J }, (_, j) => {
        const z = [2 * j, 2 * j + 1].map((at) => mu.data[at] + Math.exp(logSd.data[at]) * xi.data[at]);
        const densityOf = (k) =>
          z.reduce((all, x, d) => all * gaussian(x, mu.data[2 * k + d], Math.exp(logSd.data[2 * k + d])), 1);
        const total = Array.from({ length: K }, (__, k) => densityOf(J + k)).reduce(
          (a, b) => a + b,
          densityOf(j),
        );
        return Math.log(total / (K + 1)) + dot(z, z) / 2;
      });
      expectClose(divergence, expected, 1e-9);
    }),
    { seed: 1, numRuns: 15 },
  );
});

const poisson = decoderOf({ decoder: 'bernoulli-poisson', offset: 0 });

test.each(backends)(
  'the Bernoulli-Poisson link keeps its value and slope in the tails ($label)',
  async ({ backend }) => {
    const s = tensor([0, -30, -10, 2, 80]);
    const [link, slope, nonLink] = await evaluate(backend, [
      poisson.ofLink(s),
      grad((x) => sum(poisson.ofLink(x)))(s),
      poisson.ofNonLink(s),
    ]);
    expectClose(poisson.probability(0), 0.632121, 1e-6);
    expectClose(link, [-Math.log(0.632121), 30, 10.0000227, 0.00061817, 0], 1e-5);
    expectClose(slope, [-1 / (Math.E - 1), -1, -0.9999773, -0.0045691, 0], 1e-4);
    expectClose(nonLink, [0, -30, -10, 2, 2.8].map(Math.exp), 1e-5);
  },
);

test.each([
  ['semi-implicit', [2, 3, 4, 5, 6]],
  ['naive', [4]],
])('on a path, the noise of one node moves the means that it should (%s)', async (variant, moved) => {
  const settings = settingsOf({ variant, width: 16 });
  const inputs = inputsOf(matrixOf(9, 9, (i, j) => Number(Math.abs(i - j) === 1)));
  const encoder = newEncoder(inputs, settings, new HostRandom(0));
  const noise = randomValues(18, 1);
  const [before, after] = await evaluate(
    float64,
    [noise, noise.with(8, 5)].map(
      (values) => encode(inputs, encoder, [tensor(values, [9, 1, 2])], settings).mean,
    ),
  );
  expect([...Array(9).keys()].filter((node) => before[2 * node] !== after[2 * node])).toEqual(moved);
});

test.each([
  ['inner-product', 0, (s) => 1 / (1 + Math.exp(-s))],
  ['bernoulli-poisson', 0, (s) => 1 - Math.exp(-Math.exp(s))],
  ['bernoulli-poisson', -2, (s) => 1 - Math.exp(-Math.exp(s - 2))],
])(
  'on 30 nodes, the %s likelihood with offset %i is the dense sum, and its sample is unbiased',
  async (decoder, offset, probability) => {
    const adjacency = randomAdjacency(30, 4, 0.1);
    const z = randomArray([30, 2], 5);
    const rows = matrixOf(30, 2, (i, d) => z.data[2 * i + d]);
    const M = adjacency.flat().filter(Boolean).length;
    const terms = matrixOf(30, 30, (i, j) => {
      const p = probability(dot(rows[i], rows[j]));
      return i === j || adjacency[i][j] ? ((900 - M) / M) * Math.log(p) : Math.log(1 - p);
    });
    const expected = (-900 / (2 * (900 - M))) * momentsOf(terms.flat()).mean;
    const lossWith = (partners, own) =>
      reconstructionLoss(
        inputsOf(adjacency).smoothing.pattern,
        toTensor(z),
        partners,
        own,
        decoderOf({ decoder, offset }),
      );
    const [whole, sampled] = await evaluate(float64, [
      lossWith(30, key),
      drawsOf(4000, (own) => lossWith(4, own)),
    ]);
    const { mean: average, sd } = momentsOf(sampled);
    expectClose(whole, expected, 1e-9);
    expect(sd).toBeGreaterThan(1e-4);
    expect(Math.abs(average - expected)).toBeLessThan((4 * sd) / Math.sqrt(4000));
  },
);

test.each([
  { heads: 'separate', samples: 2, layers: 2, noiseKind: 'gaussian' },
  { heads: 'joint', decoder: 'bernoulli-poisson', offset: -1 },
  { variant: 'naive' },
  { variant: 'flow' },
  { variant: 'vgae' },
])('the gradient of the bound, through all its draws, matches finite differences: %o', async (chosen) => {
  const settings = settingsOf(chosen);
  const inputs = inputsOf(randomAdjacency(5, 3, 0.4), [randomValues(5, 1), randomValues(5, 2)]);
  const weights = mapTree(newWeights(inputs, settings, new HostRandom(4)), (leaf, i) =>
    add(leaf, toTensor(randomArray(leaf.shape, i, -0.2, 0.2))),
  );
  await expectTreeGradient(backends.slice(0, 2), (given) => bound(inputs, given, settings, key, 5), weights);
});
