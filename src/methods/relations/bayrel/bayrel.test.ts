import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { fitOn } from '../../../../test/node-problems';
import { expectClose, expectTreeGradient, randomArray, toTensor } from '../../../../test/numeric';
import { smallViewFiles, testRelationMethod, viewsFrom } from '../../../../test/relation-methods';
import { jittered, testEndsOfRanges, tinyView } from '../../../../test/relation-models';
import { factorViews } from '../../../data/catalog/simulate-views';
import { buildGraph, edgesOf } from '../../../data/graph';
import {
  addAll,
  evaluate,
  full,
  grad,
  HostRandom,
  matmul,
  randomKey,
  tensor,
  transpose,
  zeros,
} from '../../../engine';
import { drawFrom } from '../latents';
import { check } from './fit';
import {
  dataPriors,
  linkLogits,
  lossTerms,
  newWeights,
  priorLoss,
  sideOf,
  structurePosteriors,
} from './model';
import { leadingAxes } from './pictures';
import { prepareViews, withNeighbours } from './prepare';
import { edgesAgreeInSign } from './signs';

testRelationMethod('bayrel', { brief: { epochs: 4, draws: 5 }, needsPairs: true });
testEndsOfRanges('bayrel', { epochs: 20, linksInPosterior: true });

const random = (shape, seed) => toTensor(randomArray(shape, seed));

function meansOf(views) {
  const sides = views.map((view) => sideOf(view, 0.5));
  return structurePosteriors(sides, newWeights(sides, new HostRandom(0)).structure).map(({ mean }) => mean);
}

test('the last tenth of 172 samples is 17', () => {
  const view = tinyView(2, 172, 0);
  const { structure, data } = sideOf(view, 0.1);
  expect([structure.shape[1], data.x.shape[1]]).toEqual([17, 155]);
  return expect(evaluate(float64, structure)).resolves.toContain(view.values[171]);
});

test('equal views have equal means, and symmetric logits', async () => {
  const means = meansOf([tinyView(5, 6, 1), tinyView(5, 6, 1)]);
  const [first, second, logits, mirrored] = await evaluate(float64, [
    ...means,
    linkLogits(means),
    transpose(linkLogits(means)),
  ]);
  expect(first).toEqual(second);
  expectClose(logits, mirrored, 1e-12);
  expect(new Set(logits).size).toBeGreaterThan(10);
});

test('without links the prior mean is U Wp, and one view’s term does not reach the other’s U', async () => {
  const [u, prior, z] = [[random([3, 8], 1), random([4, 8], 2)], random([8, 8], 3), random([3, 8], 4)];
  const q = { mean: z, logSd: zeros([3, 8]) };
  const pull = (links) =>
    grad((other) => priorLoss(q, dataPriors([u[0], other], links, prior)[0], z, 30))(u[1]);
  const { means, expected, apart, linked } = await evaluate(float64, {
    means: dataPriors(u, zeros([3, 4]), prior).map(({ mean }) => mean),
    expected: u.map((own) => matmul(own, prior)),
    apart: pull(zeros([3, 4])),
    linked: pull(full([3, 4], 0.5)),
  });
  means.forEach((mean, v) => expectClose(mean, expected[v], 1e-12));
  expectClose(apart, Array(32).fill(0), 0);
  expect(linked).not.toContain(0);
});

test('the second view’s prior reads the first one’s new mean', async () => {
  const priors = dataPriors(
    [tensor([2], [1, 1]), tensor([4, 6], [2, 1])],
    tensor([1, 0.5], [1, 2]),
    tensor([1], [1, 1]),
  );
  const [first, second] = await evaluate(
    float64,
    priors.map(({ mean }) => mean),
  );
  const m = 2 / Math.sqrt(2.5) + 4 / Math.sqrt(5) + 3 / Math.sqrt(3.75);
  expectClose(first, m, 1e-12);
  expectClose(
    second,
    [4 / Math.SQRT2 + m / Math.sqrt(5), 6 / Math.sqrt(1.5) + (0.5 * m) / Math.sqrt(3.75)],
    1e-12,
  );
});

test('at κ = 1 the mean of log q − log p is the Gaussian KL', async () => {
  const gaussian = (mean, sd) => ({ mean: full([50_000, 2], mean), logSd: full([50_000, 2], Math.log(sd)) });
  const [q, p] = [gaussian(1, 0.5), gaussian(-0.2, 1)];
  const estimate = await evaluate(float64, priorLoss(q, p, drawFrom(q, randomKey(3)), 1));
  expectClose(estimate, 2 * (Math.LN2 + (0.25 + 1.2 ** 2 - 1) / 2), 0.01);
});

test('permuting a view’s features permutes its links', async () => {
  const [first, second] = [tinyView(5, 6, 1), tinyView(3, 6, 2)];
  const before = await evaluate(float64, linkLogits(meansOf([first, second])));
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }), async (order) => {
      const rowsOf = (values, width) =>
        Float64Array.from(order.flatMap((i) => [...values.subarray(i * width, (i + 1) * width)]));
      const edges = edgesOf(first.graph);
      const [source, target] = [edges.source, edges.target].map((ends) => ends.map((i) => order.indexOf(i)));
      const moved = {
        ...first,
        values: rowsOf(first.values, 6),
        graph: buildGraph(5, { source, target }).graph,
      };
      expectClose(await evaluate(float64, linkLogits(meansOf([moved, second]))), rowsOf(before, 3), 1e-12);
    }),
    { seed: 1, numRuns: 8 },
  );
});

test.each([false, true])(
  'the gradient of the loss, with links in the posterior: %s',
  async (linksInPosterior) => {
    const sides = [tinyView(4, 5, 1), tinyView(3, 5, 2)].map((view) => sideOf(view, 0.4));
    const settings = { kappa: 3, temperature: 0.3, linksInPosterior };
    const loss = (weights) =>
      addAll(...Object.values(lossTerms(sides, settings, weights, randomKey(0), full([], 50))));
    await expectTreeGradient(backends.slice(0, 1), loss, jittered(newWeights(sides, new HostRandom(0))));
  },
);

test('on four factors, quick ranks the related pairs with an AUC of 0.75 or more, beside morel and spearman', async () => {
  const loaded = viewsFrom(factorViews({ seed: 7 }));
  const { metrics, p, score, interval, pictures, values } = await fitOn('bayrel', loaded, float32);
  expect(metrics.auc).toBeGreaterThanOrEqual(0.75);
  expect(score).toEqual(p);
  expect(values.edgesAdded).toBeGreaterThan(0);
  expect(p.filter((value, at) => !(interval[0][at] < value && value < interval[1][at]))).toHaveLength(0);
  expect(pictures[0].frames[0].layers.map(({ x }) => x.length)).toEqual([40, 60]);
  expect((await fitOn('spearman', loaded, float32)).metrics.auc).toBeGreaterThan(0.95);
  // Four factors of one size have one shape, so nothing tells morel which is which.
  expect((await fitOn('morel', loaded, float32, { settings: { draws: 2 } })).metrics.auc).toBeLessThan(
    metrics.auc,
  );
});

test.each(['edges1', 'edges2', 'edges1 and edges2'])('it finds the factors without %s', async (missing) => {
  const files = Object.entries(factorViews({ seed: 8, features: [16, 24] })).filter(
    ([role]) => !missing.includes(role),
  );
  expect((await fitOn('bayrel', viewsFrom(Object.fromEntries(files)), float32)).metrics.auc).toBeGreaterThan(
    0.75,
  );
});

test('features that load on a factor with opposite signs are related, unless signs are kept', async () => {
  const loaded = await viewsFrom(factorViews({ seed: 9, features: [20, 20], within: 0.6 }));
  const { views } = loaded.data;
  expect(edgesAgreeInSign(views)).toBe(true);
  for (const view of views)
    view.values = view.values.map((value, at) => (Math.floor(at / 80) % 2 ? -value : value));
  expect(edgesAgreeInSign(views)).toBe(false);
  expect((await fitOn('bayrel', loaded, float32)).metrics.auc).toBeGreaterThan(0.9);
  const kept = await prepareViews(loaded.data, { sign: 'signed', neighbours: 0 }, float32);
  kept.forEach(({ values }, v) => expectClose(values, views[v].values, 1e-12));
});

test('only a feature with too few neighbours gets the most correlated', async () => {
  const angles = [0, 0.1, 1, 1.1, 2, 2.1];
  const view = {
    features: angles.map(String),
    sampleCount: 2,
    values: Float64Array.from(angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)])),
    graph: buildGraph(6, { source: [0, 1], target: [5, 4], weight: [30, 10] }).graph,
  };
  const { graph } = await withNeighbours(float32, view, 1);
  expect(edgesOf(graph)).toEqual({ source: [0, 1, 2], target: [5, 4, 3], weight: [1.5, 0.5, 1] });
  expect(await withNeighbours(float32, view, 0)).toBe(view);
});

test('the picture’s axes are the two longest', () => {
  const axes = leadingAxes([
    [0, 0, 3],
    [1, 0, 0],
    [0, -2, 0],
  ]);
  expectClose(axes.flat().map(Math.abs), [0, 0, 1, 0, 1, 0], 1e-9);
});

test('the same seed gives the same result', async () => {
  const fit = () => fitOn('bayrel', viewsFrom(smallViewFiles()), float32, { settings: { epochs: 5 } });
  expect((await fit()).tables).toEqual((await fit()).tables);
});

test('too many readings are refused', () => {
  const view = { name: 'a.csv', features: Array(1000) };
  expect(() => check({ views: [view, view], shared: { source: Array(30_000) } })).toThrow(
    /million numbers.*spearman/,
  );
});
