import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { labelledGraph, smallGraph, testClassMethod } from '../../../../test/class-methods';
import { patternOf, total } from '../../../../test/neighbour-mixtures';
import { fitOn, openRun } from '../../../../test/node-problems';
import { expectClose, expectTreeGradient, randomArray, toTensor } from '../../../../test/numeric';
import { compileAscent } from '../../../blocks/ascent';
import { add, evaluate, full, log, mapTree, mul, sum, tensor, uniform } from '../../../engine';
import { nmm } from '.';
import { openLearner, surrogate } from './learner';
import { cosineAttention, networkFamily } from './networks';

testClassMethod('nmm', { brief: { epochs: 5, width: 8, embedding: 4, rate: 0.01 } });

const pair = patternOf([
  [0, 1],
  [1, 0],
]);

test('L is the softmax of ω² cos + γ on the diagonal, and a zero vector has the cosine 0', async () => {
  const attend = (v) => evaluate(float64, cosineAttention(pair, tensor(v, [2, 2]), full([], 2), 0.5));
  const [neighbour, own] = [Math.exp(4 * 0.6), Math.exp(4 + 0.5)];
  expectClose(
    (await attend([3, 4, 2, 0])).subarray(0, 2),
    [neighbour, own].map((w) => w / (neighbour + own)),
    1e-9,
  );
  expectClose((await attend([0, 0, 2, 0]))[0], 1 / (1 + Math.exp(0.5)), 1e-9);
});

test.each([
  ['gcn', 'square'],
  ['appnp', 'softplus'],
])('slopes in α and log L reach the weights of the %s backbone', async (backbone, activation) => {
  const settings = nmm.settings.parse({ backbone, activation, width: 2, embedding: 2 });
  const { start, mixture } = networkFamily(smallGraph().data, settings, 0);
  const { alpha, borrowing } = mixture(start);
  const slopes = {
    alpha: toTensor(randomArray(alpha.shape, 1)),
    logBorrowing: toTensor(randomArray(borrowing.shape, 2)),
  };
  const moved = mapTree(start, (leaf, i) => add(leaf, toTensor(randomArray(leaf.shape, i))));
  await expectTreeGradient(backends, (networks) => surrogate(mixture(networks), slopes), moved);
});

test('an update differentiates the very dropout that its sweeps saw', async () => {
  // Σ log(θ u) has the gradient 1 / θ only if both halves of a step draw the same u.
  const start = tensor([1, 2]);
  const options = { seed: 0, rate: 0.1, steps: 6 };
  const mixture = (theta, key) => ({
    alpha: key ? mul(theta, uniform(key, [2])) : theta,
    borrowing: full([4], 0.5),
  });
  const estimate = ({ alpha }) => ({
    value: 0,
    slopes: { alpha: alpha.map((a) => 1 / a), logBorrowing: new Float64Array(4) },
  });
  using learner = await openLearner(float64, { pattern: pair, start, mixture }, estimate, {
    ...options,
    goal: 'raise',
  });
  using plain = await compileAscent(float64, start, (theta) => sum(log(theta)), options);
  await learner.run(6);
  await plain.run(6);
  expectClose(await learner.parameters(), await plain.read((state) => state.adam.parameters), 1e-9);
});

test.each(['gat', 'appnp'])('the %s backbone finds the communities, decoded greedily', async (backbone) => {
  const settings = { backbone, decoding: 'greedy', epochs: 60, embedding: 4 };
  expect(
    (await fitOn('nmm', labelledGraph('communities'), float32, { settings })).metrics.accuracy,
  ).toBeGreaterThan(0.7);
});

test('a pin raises its class next door, a draw keeps the known labels, and a clicked pair gets its joint', async () => {
  const loaded = smallGraph();
  using run = await openRun('nmm', loaded, float32, { settings: { epochs: 5, predictionSweeps: 256 } });
  const { model } = await run.trainToEnd();
  const known = loaded.data.labels.map((label, node) => (loaded.split.heldOut.includes(node) ? -1 : label));
  const beside = async (label) => (await model.predict(known.with(18, label), 'full')).probabilities[19 * 3];
  expect(await beside(0)).toBeGreaterThan((await beside(1)) + 0.01);

  const [draw] = await model.sample(1);
  expect(draw.map((label, node) => (known[node] < 0 ? -1 : label))).toEqual(known);
  expect(Math.min(...draw)).toBe(0);

  const [joint, product] = (await model.examine(known, [18, 19], loaded.data.ids)).map(
    ({ frames }) => frames[0].matrix.values,
  );
  const { probabilities } = await model.predict(known, 'full');
  expectClose(
    [0, 3, 6].map((row) => total(joint.subarray(row, row + 3))),
    probabilities.subarray(18 * 3, 19 * 3),
    1e-6,
  );
  expect(joint[0] + joint[4] + joint[8]).toBeGreaterThan(product[0] + product[4] + product[8]);
});
