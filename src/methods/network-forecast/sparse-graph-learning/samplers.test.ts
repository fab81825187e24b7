import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { expectClose, expectTreeGradient, finiteDifferences, randomValues } from '../../../../test/numeric';
import {
  abs,
  add,
  evaluate,
  exp,
  grad,
  matmul,
  mean,
  mul,
  randomKey,
  reshape,
  softplus,
  stopGradient,
  sub,
  sum,
  tensor,
} from '../../../engine';
import { graphLoss } from './objective';
import { binaryEdges, relaxedEdges, subsetNeighbourhoods, unorderedLogLikelihood } from './samplers';

async function logProbability(scores, set, backend = float64) {
  const rest = Math.log(
    scores.reduce((total, score, j) => total + (set.includes(j) ? 0 : Math.exp(score)), 0),
  );
  return (
    await evaluate(
      backend,
      unorderedLogLikelihood(
        tensor(
          set.map((j) => scores[j] - rest),
          [set.length, 1],
        ),
        100,
      ),
    )
  )[0];
}

const TENTHS = [0.1, 0.2, 0.3, 0.4].map(Math.log);
const firsts = (count) => Array.from({ length: count }, (_, j) => j);

test.each(backends)(
  'the likelihood of an unordered set has its closed forms on $label',
  async ({ backend, tolerance }) => {
    const close = Math.max(1e-5, 10 * tolerance);
    expectClose(Math.exp(await logProbability(TENTHS, [2, 3], backend)), 13 / 35, close);
    expectClose(await logProbability(Array(217).fill(0), firsts(30), backend), -84.63651, close);
    expect(
      await logProbability([...Array(5).fill(10), ...Array(29).fill(0)], firsts(5), backend),
    ).toBeCloseTo(-0.003, 3.5);
  },
);

test('it is the sum over both orders of a pair, whatever the scores', async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(999), async (seed) => {
      const weights = randomValues(5, seed, -4, 4).map(Math.exp);
      const [a, b] = weights.map((weight) => weight / weights.reduce((x, y) => x + y));
      expectClose(
        await logProbability(weights.map(Math.log), [0, 1]),
        Math.log((a * b) / (1 - a) + (a * b) / (1 - b)),
        1e-3,
      );
    }),
    { seed: 1, numRuns: 15 },
  );
});

test.each(backends)(
  'SNS draws with the right frequencies, and drops its dummies, on $label',
  async ({ backend }) => {
    // Three sites, and the likeliest column is a dummy.
    const scores = tensor([...TENTHS, ...TENTHS, ...TENTHS], [1, 3, 4]);
    const sampler = subsetNeighbourhoods(2, 100);
    const { adjacency, present, logLikelihood } = sampler.draw(scores, randomKey(1), 4000);
    const got = await evaluate(backend, {
      shares: mean(mean(adjacency, 0), 0),
      degree: mean(sum(present, 0)),
      adjacency,
      logLikelihood,
      central: sampler.central(scores).adjacency,
    });
    expectClose(got.shares, [0.2345, 0.4413, 0.6083], 0.015);
    expectClose(got.degree, 2 - 0.7159, 0.015);
    expect([...got.central]).toEqual([0, 0, 1, 0, 0, 1, 0, 0, 1]);
    const row = got.logLikelihood.findIndex(
      (_, i) => got.adjacency.slice(3 * i, 3 * i + 3).join() === '0,0,1',
    );
    expectClose(got.logLikelihood[row], Math.log(13 / 35), 1e-3);
  },
);

test('the gradient of a drawn set’s likelihood', async () => {
  await expectTreeGradient(
    backends,
    (scores) => sum(subsetNeighbourhoods(2, 40).draw(scores, randomKey(2), 3).logLikelihood),
    tensor(randomValues(15, 1), [1, 3, 5]),
  );
});

test('BES and both relaxations pass a half as often as sigmoid φ', async () => {
  const scores = tensor([-1, 0, 0.5, 2], [1, 2, 2]);
  for (const sampler of [binaryEdges, relaxedEdges(0.5, false), relaxedEdges(2, true)]) {
    const drawn = await evaluate(float32, sampler.draw(scores, randomKey(3), 8000).adjacency);
    expectClose(
      firsts(4).map((k) => drawn.filter((edge, at) => at % 4 === k && edge > 0.5).length / 8000),
      [0.2689, 0.5, 0.6225, 0.8808],
      0.015,
    );
  }
});

// All 512 graphs on three sites, each as one window.
const GRAPHS = tensor(
  firsts(512 * 9).map((at) => (Math.floor(at / 9) >> (at % 9)) & 1),
  [512, 3, 3],
);
const [X, Y] = [tensor([0.3, -1.1, 0.8], [3, 1]), tensor([0.5, 0.2, -0.4])];
const costsAfter = (hops) =>
  abs(
    sub(
      reshape(
        firsts(hops).reduce((x) => matmul(GRAPHS, x), X),
        [512, 3],
      ),
      Y,
    ),
  );
const likelihoodsOf = (scores) => sum(sub(mul(GRAPHS, scores), softplus(scores)), -1);
const chancesOf = (scores) => reshape(exp(sum(likelihoodsOf(scores), 1)), [512, 1]);

test.each([
  ['plain, two hops', 2, false, [0, 0, 0]],
  ['plain with a baseline, two hops', 2, false, [0.7, 0.1, 1.3]],
  ['by site, one hop', 1, true, [0.7, 0.1, 1.3]],
])('the expected gradient is that of the expected cost: %s', async (_, hops, isSurrogate, baseline) => {
  const data = randomValues(9, 4);
  const [exact] = await finiteDifferences(
    ([scores]) => sum(mul(chancesOf(scores), costsAfter(hops))),
    [{ data, shape: [3, 3] }],
  );
  const estimator = (scores) =>
    graphLoss(
      mul(stopGradient(chancesOf(scores)), add(costsAfter(hops), tensor(baseline.map((cost) => -cost)))),
      [likelihoodsOf(scores)],
      isSurrogate,
    );
  // The surrogate adds 1 / N of the plain estimate.
  expectClose(
    await evaluate(float64, grad(estimator)(tensor(data, [3, 3]))),
    exact.map((slope) => slope * (isSurrogate ? 4 / 3 : 1)),
    1e-6,
  );
});
