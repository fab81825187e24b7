import fc from 'fast-check';
import { test } from 'vitest';
import { float32, float64 } from '../../../test/backends';
import { expectClose, randomValues } from '../../../test/numeric';
import { tinyView } from '../../../test/relation-models';
import { neighbourhoodsOf } from '../../blocks/graph-networks/inputs';
import { intervalOf, logistic } from '../../data/statistics';
import { evaluate, full, less, mean, randomKey, split, tensor, uniform } from '../../engine';
import { summariseDraws } from './draws';
import { meanDivergence, relaxedLinks } from './latents';
import { dataLoss, graphLoss, readingsOf } from './observed';

test.each([0.05, 0.3, 5])(
  'a relaxed link is above a half with probability sigmoid(logit), at temperature %f',
  async (temperature) => {
    const links = [-2, 0.7].map((logit) => relaxedLinks(full([40_000], logit), temperature, randomKey(1)));
    const shares = await evaluate(
      float32,
      links.map((own) => mean(less(0.5, own))),
    );
    expectClose(
      shares.map(([share]) => share),
      [logistic(-2), logistic(0.7)],
      0.008,
    );
  },
);

test('KL(N(1, 2²) ‖ N(0, 1)) is 2 − log 2 in each dimension', async () => {
  const q = { mean: full([3, 2], 1), logSd: full([3, 2], Math.LN2) };
  expectClose(await evaluate(float64, meanDivergence(q)), 2 * (2 - Math.LN2), 1e-12);
});

test('the data term leaves out the gaps', async () => {
  const view = { features: ['a', 'b'], sampleCount: 2, values: Float64Array.of(1, NaN, 2, 3) };
  expectClose(
    await evaluate(float64, dataLoss(readingsOf(view), tensor([0, 99, 0, 0], [2, 2]))),
    14 / 3,
    1e-12,
  );
});

test('the graph term is the weighted cross-entropy of A + I', async () => {
  const h = randomValues(4, 1);
  const [pairs, edges] = [16, 6];
  const terms = h.flatMap((a, i) =>
    h.map((b, j) =>
      Math.abs(i - j) <= 1
        ? (-(pairs - edges) / edges) * Math.log(logistic(a * b))
        : -Math.log(logistic(-a * b)),
    ),
  );
  const loss = graphLoss(
    neighbourhoodsOf(tinyView(4, 2, 0).graph).symmetric,
    tensor(h, [4, 1]),
    randomKey(0),
  );
  expectClose(await evaluate(float64, loss), terms.reduce((a, b) => a + b) / (2 * (pairs - edges)), 1e-12);
});

test('keeping only the tails gives the mean and the interval of all the draws', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 2, max: 70 }), fc.nat(100), async (count, seed) => {
      let key = randomKey(seed, 'posterior');
      const keys = Array.from({ length: count }, () => {
        const [next, own] = split(key);
        key = next;
        return own;
      });
      const all = await evaluate(
        float32,
        keys.map((own) => uniform(own, [5])),
      );
      const { p, interval } = await summariseDraws({ backend: float32, seed }, count, (own) =>
        uniform(own, [5]),
      );
      expectClose(
        p,
        all[0].map((_, at) => all.reduce((total, draw) => total + draw[at], 0) / count),
        1e-12,
      );
      intervalOf(all).forEach((end, side) => expectClose(interval[side], end, 1e-12));
    }),
    { seed: 2, numRuns: 8 },
  );
});
