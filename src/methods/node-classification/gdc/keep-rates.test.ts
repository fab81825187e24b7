import { expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { smallGraph } from '../../../../test/class-methods';
import { expectClose, expectTreeGradient, randomArray, toTensor } from '../../../../test/numeric';
import {
  add,
  compile,
  evaluate,
  full,
  grad,
  less,
  mapTree,
  mean,
  mul,
  randomKey,
  sigmoid,
  split,
  square,
  sub,
  sum,
  tensor,
  uniform,
  zeros,
} from '../../../engine';
import { gdc } from '.';
import { concreteMask, kumaraswamyDraw, kumaraswamyKl, learnedRates } from './keep-rates';
import { armTerm, loss } from './loss';
import { networkFor, newWeights } from './network';

const draws = (count) => uniform(randomKey(1), [count]);

test.each(backends)('the Kumaraswamy’s divergence and mean ($label)', async ({ backend }) => {
  const kl = kumaraswamyKl({ a: tensor([2, 0.8]), b: tensor([3, 1]) }, 0.8);
  expectClose(await evaluate(backend, kl), [0.248236, 0], 1e-5);
  expectClose(
    await evaluate(backend, mean(kumaraswamyDraw({ a: full([], 2), b: full([], 3) }, draws(1e5)))),
    0.457143,
    2e-3,
  );
});

test('the reported mean and density are the Kumaraswamy’s', () => {
  const [a, b] = [2, 3].map((value) => Float64Array.of(Math.log(Math.expm1(value))));
  const [rate] = learnedRates({ shapes: { a, b } });
  expectClose([rate.mean, rate.density(0.5)], [0.457143, 6 * 0.5 * 0.75 ** 2], 1e-6);
});

test.each([0.1, 0.67, 3])(
  'a concrete mask is above a half with the chance π, at the temperature %d',
  async (t) => {
    expectClose(
      await evaluate(float64, mean(less(0.5, concreteMask(full([], 0.3), draws(1e5), t)))),
      0.3,
      5e-3,
    );
  },
);

/** The mean of a few numbers over many keys. */
async function meanOverKeys(count, size, f) {
  using program = await compile(float64, { key: randomKey(2), total: zeros([size]) }, ({ key, total }) => {
    const [next, own] = split(key);
    return { state: { key: next, total: add(total, mul(f(own), 1 / count)) } };
  });
  await program.run(count);
  return await program.read(({ total }) => total);
}

test('ARM is unbiased for (z₁ + 2 z₂ + 3 z₃ − 2)²', async () => {
  const f = (u) => square(sub(sum(mul(less(u, 0.3), tensor([1, 2, 3]))), 2));
  const slope = (key) => {
    const u = uniform(key, [3]);
    return grad((logit) => armTerm(sigmoid(logit), [u], f(u), f(sub(1, u))))(tensor([Math.log(0.3 / 0.7)]));
  };
  expectClose(await meanOverKeys(1e6, 1, (key) => f(uniform(key, [3]))), 2.98, 0.005);
  expectClose(await meanOverKeys(1e6, 1, slope), 0.672, 0.012);
});

function smallLoss(chosen, data = smallGraph().data) {
  const network = networkFor(data, gdc.settings.parse({ width: 2, ...chosen }));
  const start = newWeights(network, 0);
  const layers = mapTree(start.layers, (leaf, i) => toTensor(randomArray(leaf.shape, i, -1.5, 2)));
  return {
    start: { ...start, layers },
    at: (weights, key) => loss(network, weights, data.labels, key, full([], 30)),
  };
}

test.each([true, false])(
  'with the uniforms frozen, the concrete gradient is right (renormalised: %s)',
  async (renormalise) => {
    const { start, at } = smallLoss({ layers: 3, renormalise });
    await expectTreeGradient(backends, (weights) => at(weights, randomKey(5)), start);
  },
);

test('in a network, ARM’s mean is the slope of the mean loss', async () => {
  const { start, at } = smallLoss({
    regulariser: 'bde',
    estimator: 'arm',
    layers: 2,
    renormalise: false,
    decay: 0,
  });
  const lossAt = (logit, key) => at({ ...start, rates: { logit } }, key);
  const slopes = await meanOverKeys(60_000, 2, (key) => grad((logit) => lossAt(logit, key))(zeros([2])));
  expect(Math.abs(slopes[1])).toBeGreaterThan(0.1);
  for (const step of [
    [0.2, 0],
    [0, 0.2],
  ]) {
    const [rise] = await meanOverKeys(10_000, 1, (key) =>
      sub(lossAt(tensor(step), key), lossAt(mul(tensor(step), -1), key)),
    );
    expectClose(slopes[step.indexOf(0.2)], rise / 0.4, 0.01);
  }
});

test('the decay is weighted by the drop rate, or by the keep rate', async () => {
  const lossWith = async (chosen) => {
    const { start, at } = smallLoss({ regulariser: 'gdc', keep: 0.8, ...chosen });
    const { value, layers } = await evaluate(float64, {
      value: at(start, randomKey(5)),
      layers: start.layers,
    });
    return [
      value[0],
      layers.flatMap(({ weights, bias }) => [...weights, ...bias]).reduce((total, w) => total + w * w, 0),
    ];
  };
  const [plain, squares] = await lossWith({ decay: 0 });
  expectClose((await lossWith({ decay: 0.1 }))[0] - plain, 0.1 * 0.2 * squares, 1e-9);
  expectClose((await lossWith({ decay: 0.1, decayBy: 'keep' }))[0] - plain, 0.1 * 0.8 * squares, 1e-9);
});
