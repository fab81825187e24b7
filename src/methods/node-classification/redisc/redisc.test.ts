import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { smallGraph, testClassMethod } from '../../../../test/class-methods';
import { contextOn } from '../../../../test/node-problems';
import { expectClose, expectTreeGradient } from '../../../../test/numeric';
import { cosineSchedule } from '../../../blocks/diffusion';
import { featureMatrix, neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import { project } from '../../../blocks/graph-networks/layers';
import { add, evaluate, HostRandom, mapTree, mean, randomKey, tensor, zeros } from '../../../engine';
import { likeliest, oneHot } from '../../../tasks/node-classification/labels';
import { redisc } from '.';
import { denoise, newDenoiser } from './denoiser';
import { drawMaskings, maskedLoss } from './loss';
import { compileLearner, compileSampler, setupOf } from './programs';
import { PriorityQueue } from './queue';
import { revealShares, runChain } from './sampler';

const brief = { width: 8, pretraining: 5, updates: 6, warm: 2, interval: 2, steps: 6, chains: 2 };
testClassMethod('redisc', { brief, learns: { width: 32, updates: 300, warm: 150, steps: 30 } });

test('the schedule has the reference values, and (1 − α_t)(1 − λ_t) = 1 − α_{t−1}', () => {
  const { signal } = cosineSchedule(80);
  expectClose([signal[0], signal[20], signal[40]], [0.999, 0.840643, 0.488169], 1e-6);
  expectClose(
    revealShares(80)
      .map((share, t) => (1 - signal[t]) * (1 - share))
      .slice(1),
    signal.map((left) => 1 - left).slice(0, -1),
    1e-12,
  );
});

test('masking keeps a share α_t, at antithetic times that cover 1 to T', async () => {
  const { signal } = cosineSchedule(4);
  const drawn = await evaluate(
    float64,
    drawMaskings(randomKey(1), 10_000, 4, 24).map(({ t, kept, share }) => ({ t, kept: mean(kept), share })),
  );
  expect(new Set(drawn.map(({ t }) => t[0]))).toEqual(new Set([1, 2, 3, 4]));
  for (const [i, { t, kept, share }] of drawn.entries()) {
    expect(t[0] + drawn[i ^ 1].t[0]).toBe(5);
    expect(Math.abs(kept[0] - signal[t[0]])).toBeLessThan(0.02);
    expect(share[0]).toBeCloseTo((signal[t[0] - 1] - signal[t[0]]) / (1 - signal[t[0]]), 12);
  }
});

test('even guesses cost 2 log C in the balanced loss, and T λ_t log C for each masked node in the bound', async () => {
  const target = tensor(oneHot(Int32Array.of(0, 1, 2, 0), 3), [4, 3]);
  const masking = { t: tensor([2], []), kept: tensor([1, 0, 0, 0], [4, 1]), share: tensor([0.3], []) };
  const losses = ['balanced', 'bound'].map((loss) =>
    maskedLoss({ loss, steps: 5 }, Int32Array.of(0, -1, -1, -1), target, [masking], () => zeros([4, 3])),
  );
  const [balanced, bound] = await evaluate(float64, losses);
  expectClose([...balanced, ...bound], [2 * Math.log(3), 5 * 0.3 * 0.75 * Math.log(3)], 1e-12);
});

test('a chain decides each node once, keeps the known labels, and reveals them first', async () => {
  const property = fc.asyncProperty(
    fc.array(fc.integer({ min: -3, max: 1 }), { minLength: 1, maxLength: 60 }),
    fc.integer({ min: 1, max: 30 }),
    fc.constantFrom('labelled-first', 'uniform', 'confident-first'),
    async (given, steps, order) => {
      const known = Int32Array.from(given, (label) => Math.max(label, -1));
      const seen = [];
      const logits = async (visible, t) => {
        seen.push([visible.slice(), t]);
        return new Float64Array(2 * known.length).map((_, i) => Math.sin(i + t));
      };
      const sampler = { classes: 2, shares: revealShares(steps), logits };
      const { labels, times } = await runChain(
        sampler,
        known,
        { order, temperature: 1 },
        new HostRandom(steps),
      );
      expect(labels.every((label, node) => label >= 0 && [-1, label].includes(known[node]))).toBe(true);
      for (const [visible, t] of seen)
        expect(visible).toEqual(labels.map((label, node) => (times[node] > t ? label : -1)));
      const lastKnown = Math.min(...times.filter((_, node) => known[node] >= 0));
      expect(order === 'uniform' || times.every((t, node) => known[node] >= 0 || t <= lastKnown)).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('with the exact conditionals of a Potts path, only the labelled-first order draws from the posterior', async () => {
  const states = Array.from({ length: 16 }, (_, code) => [0, 1, 2, 3].map((node) => (code >> node) & 1));
  const massOf = (visible) =>
    states
      .filter((y) => y.every((label, node) => [-1, label].includes(visible[node])))
      .reduce((total, y) => total + Math.exp(1.5 * y.filter((label, i) => label === y[i + 1]).length), 0);
  const logits = async (visible) =>
    new Float64Array(8).map((_, i) => Math.log(massOf(visible.with(i >> 1, i & 1))));
  // With t nodes left, a budget of one.
  const sampler = { classes: 2, shares: Float64Array.of(1, 1, 1 / 2, 1 / 3, 1 / 4), logits };
  const known = Int32Array.of(1, -1, -1, -1);
  const distance = async (order) => {
    const [random, counts] = [new HostRandom(1), new Float64Array(16)];
    for (let i = 0; i < 4000; i++) {
      const { labels } = await runChain(sampler, known, { order, temperature: 1 }, random);
      counts[labels.reduce((code, label, node) => code + (label << node), 0)]++;
    }
    return Math.max(
      ...states.map((y, code) => Math.abs(counts[code] / 4000 - (y[0] * massOf(y)) / massOf(known))),
    );
  };
  expect(await distance('labelled-first')).toBeLessThan(0.025);
  expect(await distance('uniform')).toBeGreaterThan(0.1);
});

test.each([3, 40])('without label weights, a cold chain of %d steps is one pass', async (steps) => {
  const { data } = smallGraph();
  const known = data.known.map((label, node) => (node < 6 ? label : -1));
  const settings = redisc.settings.parse({ ...brief, steps });
  const context = contextOn(float64);
  const setup = setupOf(data, settings, context.seed);
  using learner = await compileLearner(setup, known, context);
  await learner.run(1);
  const { parameters } = await learner.output();
  for (const part of [...parameters.layers, parameters.head]) part.labelWeights.fill(0);
  const sampler = await (await compileSampler(setup, context))(parameters);
  const once = likeliest(await sampler.logits(known, 1), 3);
  expect(new Set(once).size).toBeGreaterThan(1);
  const { labels } = await runChain(
    sampler,
    known,
    { order: 'uniform', temperature: 1e-9 },
    new HostRandom(steps),
  );
  expect(labels.slice(6)).toEqual(once.slice(6));
});

test('the queue picks by validation accuracy, and drops its oldest entry', () => {
  const validation = new Int32Array(100);
  const [sharp, flat] = [0.01, 1e9].map((temperature) => new PriorityQueue(3, temperature, validation));
  for (const right of [99, 80, 81, 82])
    for (const queue of [sharp, flat]) queue.push(validation.map((_, node) => Number(node >= right)));
  expectClose(sharp.chances, [0.09, 0.2447, 0.6652], 1e-4);
  expectClose(flat.chances, [1 / 3, 1 / 3, 1 / 3], 1e-9);
  const random = new HostRandom(1);
  const picks = Array.from({ length: 4000 }, () => sharp.pick(random));
  expect(picks.filter((labels) => labels === sharp.entries[2].labels).length / 4000).toBeCloseTo(0.6652, 1.4);
});

test.each([
  ['gcn', 'node', 'balanced'],
  ['gat', 'unit', 'bound'],
  ['gat-sep', 'none', 'balanced'],
])(
  'the loss of a %s with gate %s has the gradient of its finite differences',
  async (backbone, gate, loss) => {
    const { data } = smallGraph();
    const design = { backbone, gate, loss, steps: 5, layers: 2, width: 2, heads: 1, dropout: 0.2 };
    const start = mapTree(newDenoiser(design, 2, 3, new HostRandom(1)), (leaf) => add(leaf, 0.05));
    const target = tensor(
      oneHot(
        data.labels.map((_, node) => node % 3),
        3,
      ),
      [data.graph.size, 3],
    );
    // The 16,384 weights on the time code are reached through their bias.
    const { weights, bias } = start.gate.time;
    const lossOf = (free) => {
      const denoiser = { ...free, gate: { ...free.gate, time: { weights, bias: free.gate.time } } };
      const projected = project(featureMatrix(data.features, 'none'), denoiser.layers[0].weights);
      return maskedLoss(
        design,
        data.known,
        target,
        drawMaskings(randomKey(2), data.graph.size, 5, 2),
        (visible, t) =>
          denoise(design, denoiser, neighbourhoodsOf(data.graph), { projected, visible, t }, randomKey(3)),
      );
    };
    await expectTreeGradient(backends, lossOf, { ...start, gate: { ...start.gate, time: bias } });
  },
);
