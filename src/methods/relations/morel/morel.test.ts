import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { fitOn } from '../../../../test/node-problems';
import { expectClose, expectTreeGradient, randomArray, toTensor } from '../../../../test/numeric';
import { smallViewFiles, testRelationMethod, viewsFrom } from '../../../../test/relation-methods';
import { jittered, testEndsOfRanges, tinyView } from '../../../../test/relation-models';
import { discrepancy, gromovWasserstein } from '../../../blocks/transport/gromov-wasserstein';
import { logistic } from '../../../data/statistics';
import {
  addAll,
  evaluate,
  exp,
  grad,
  HostRandom,
  matmul,
  randomKey,
  tensor,
  transpose,
} from '../../../engine';
import { take } from '../../../kernels';
import { morel } from '.';
import { check } from './fit';
import { matchingPictures } from './matching';
import { costsWithin, dataPriors, lossTerms, newNetworks, sideOf } from './model';

const brief = { epochs: 3, outer: 2, inner: 2, finalScalings: 2, draws: 3 };
testRelationMethod('morel', { brief, needsPairs: false });
testEndsOfRanges('morel', { epochs: 3, draws: 2, outer: 4, finalScalings: 2 });

const settings = morel.settings.parse(brief);
const views = [tinyView(4, 3, 1), tinyView(3, 5, 2)];
const sides = [sideOf(views[0], views[0].graph), sideOf(views[1], undefined)];
const networks = jittered(sides.map((side, v) => newNetworks(side, new HostRandom(v))));
const lossOf = (own, weights) => addAll(...Object.values(lossTerms(own, settings, weights, randomKey(0))));
const fit = (files, changes) =>
  fitOn('morel', viewsFrom(files), float32, { settings: { ...brief, ...changes } });

test('a cost is 1 − sigmoid(h_i · h_j), times the path length where there is a graph', async () => {
  const h = [
    [1, 2, -1, 0.5],
    [0.3, -2, 1],
  ];
  const [first, second] = await evaluate(float64, [
    ...costsWithin(
      sides,
      h.map((own) => tensor(own, [own.length, 1])),
    ),
  ]);
  expectClose(
    first,
    h[0].flatMap((a, i) => h[0].map((b, j) => ((1 - logistic(a * b)) * Math.abs(i - j)) / 3)),
    1e-12,
  );
  expectClose(
    second,
    h[1].flatMap((a) => h[1].map((b) => 1 - logistic(a * b))),
    1e-12,
  );
});

test('rotating one view’s H changes neither its costs, the plan nor the distance', async () => {
  const h = [toTensor(randomArray([4, 2], 1)), toTensor(randomArray([3, 2], 2))];
  const solved = (own) => {
    const costs = costsWithin(sides, own);
    const plan = exp(gromovWasserstein(costs, settings));
    return evaluate(float64, [costs[1], plan, discrepancy(costs, plan)]);
  };
  const before = await solved(h);
  await fc.assert(
    fc.asyncProperty(fc.double({ min: 0.1, max: 6, noNaN: true }), async (angle) => {
      const rotation = tensor([Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle)], [2, 2]);
      (await solved([h[0], matmul(h[1], rotation)])).forEach((after, i) =>
        expectClose(after, before[i], 1e-10),
      );
    }),
    { seed: 1, numRuns: 5 },
  );
});

test('permuting a view’s samples, with the weights that read and write them, leaves the loss unchanged', async () => {
  const order = [3, 0, 4, 1, 2];
  const rows = (x) => take(x, tensor(order));
  const values = views[1].values.map((_, at) => views[1].values[at - (at % 5) + order[at % 5]]);
  const moved = [sides[0], sideOf({ ...views[1], values }, undefined)];
  const reading = ({ hidden, heads }) => ({ hidden: { ...hidden, weights: rows(hidden.weights) }, heads });
  const { structure, posterior, prior, decoder } = networks[1];
  const writing = { weights: transpose(rows(transpose(decoder[2].weights))), bias: rows(decoder[2].bias) };
  const matching = {
    structure: reading(structure),
    posterior: reading(posterior),
    prior,
    decoder: decoder.with(2, writing),
  };
  const [before, after, unmatched] = await evaluate(float64, [
    lossOf(sides, networks),
    lossOf(moved, [networks[0], matching]),
    lossOf(moved, networks),
  ]);
  expectClose(after, before, 1e-10);
  expect(unmatched[0]).not.toBeCloseTo(before[0], 3);
});

test('the prior of Z is a GCN over the links, with self-loops', async () => {
  const encoder = { hidden: { weights: tensor([1], [1, 1]) }, heads: { weights: tensor([1, 0], [1, 2]) } };
  const priors = dataPriors([tensor([2], [1, 1]), tensor([4, 6], [2, 1])], tensor([1, 0.5], [1, 2]), [
    encoder,
    encoder,
  ]);
  const S = [
    [1 / 2.5, 1 / Math.sqrt(5), 0.5 / Math.sqrt(3.75)],
    [1 / Math.sqrt(5), 1 / 2, 0],
    [0.5 / Math.sqrt(3.75), 0, 1 / 1.5],
  ];
  const smoothed = (x) => S.map((row) => row.reduce((total, weight, j) => total + weight * x[j], 0));
  const means = await evaluate(
    float64,
    priors.map(({ mean }) => mean),
  );
  expectClose(
    means.flatMap((own) => [...own]),
    smoothed(smoothed([2, 4, 6])),
    1e-12,
  );
});

test('the gradient of the loss', async () => {
  await expectTreeGradient(backends.slice(0, 1), (weights) => lossOf(sides, weights), networks);
});

test('α and β each weigh a term that reaches the encoders', async () => {
  const pull = (alpha, beta) =>
    grad((weights) => lossTerms(sides, { ...settings, alpha, beta }, weights, randomKey(0)).transportLoss)(
      networks,
    )[1].structure.heads.bias;
  const pulls = await evaluate(float64, [pull(0, 0), pull(1, 0), pull(0, 1)]);
  expect(pulls.map((own) => own.every(Boolean))).toEqual([false, true, true]);
});

test.each([
  ['ss', []],
  ['us', ['edges2']],
  ['su', ['edges1']],
  ['uu', ['edges1', 'edges2']],
])('%s is the default on views without %j', async (variant, missing) => {
  const fewer = Object.fromEntries(
    Object.entries(smallViewFiles()).filter(([role]) => !missing.includes(role)),
  );
  const chosen = await fit(smallViewFiles(), { variant });
  expect(chosen.tables).toEqual((await fit(fewer)).tables);
  expect(chosen.values.graphLoss > 0).toBe(variant !== 'uu');
});

test('the links are γ T / max T of a plan that sharpens, for unequal samples too', async () => {
  const { p, score, pictures } = await fit(smallViewFiles(), {
    protocol: 'dropped',
    outer: 25,
    finalScalings: 50,
    gamma: 0.7,
  });
  const plan = score.map(Math.exp);
  const rowSums = Array.from({ length: 6 }, (_, i) =>
    plan.subarray(9 * i, 9 * i + 9).reduce((a, b) => a + b),
  );
  expectClose(rowSums, Array(6).fill(1 / 6), 1e-3);
  expectClose(
    p,
    plan.map((value) => (0.7 * value) / Math.max(...plan)),
    1e-9,
  );
  const { frames } = pictures.find(({ isMain }) => isMain);
  const [first, last] = [frames[0], frames.at(-1)].map(({ matrix }) => matrix.values);
  expectClose(
    last,
    p.map((value) => value / 0.7),
    1e-6,
  );
  expect(last.filter((value) => value > 0.01).length).toBeLessThan(
    first.filter((value) => value > 0.01).length,
  );
});

test('the toy is recovered at the usual ρ, and not at a large one', async () => {
  const [usual, cautious] = [await matchingPictures(float32, 0, 0.1), await matchingPictures(float32, 0, 10)];
  expect(usual[2].frames[0].layers[0].y.at(-1)).toBe(1);
  expectClose(
    usual[1].frames.at(-1).matrix.values,
    Array.from({ length: 256 }, (_, at) => Number(at % 17 === 0)),
    0.05,
  );
  expect(cautious[2].frames[0].layers[0].y.at(-1)).toBeLessThan(0.5);
});

test('a variant whose graph is missing, and views that are too large, are refused', () => {
  const bare = { ...views[1], name: 'b.csv', graph: undefined };
  expect(() => check({ views: [views[0], bare] }, { ...settings, variant: 'ss' })).toThrow(
    /b.csv has no graph.*edges2/,
  );
  expect(() => check({ views: [views[0], { ...bare, features: Array(9000) }] }, settings)).toThrow(
    /million numbers.*bayrel/,
  );
});
