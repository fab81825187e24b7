import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { labelledData, labelledGraph, smallGraph, testClassMethod } from '../../../../test/class-methods';
import { matrixOf } from '../../../../test/dense';
import { randomAdjacency } from '../../../../test/graphs';
import { fitOn, openRun } from '../../../../test/node-problems';
import {
  expectClose,
  expectTreeGradient,
  randomArray,
  randomValues,
  toTensor,
} from '../../../../test/numeric';
import { evaluate, HostRandom, mapTree, randomKey, tensor, unstack } from '../../../engine';
import { oneHot } from '../../../tasks/node-classification/labels';
import { lossWeights } from '../losses';
import { dpmSnc } from '.';
import { LADDER } from './ladder';
import { independentDraw, pushed } from './buffer';
import { denoiserOf, newDenoiser, setupOf } from './denoiser';
import { labellingLoss } from './learning';
import { estimateAt, levelsOf, misfitOf, reverseChain } from './process';
import { rolesOf } from './roles';
import { calibrate, probabilitiesFrom } from './votes';

const BACKBONES = ['gcn', 'gat', 'gat-sep'];
const brief = {
  width: 8,
  diffusionSteps: 5,
  pretraining: 5,
  steps: 6,
  warmUp: 2,
  interval: 3,
  votes: 2,
  draws: 2,
};
const path = (size) => matrixOf(size, size, (i, j) => Number(Math.abs(i - j) === 1));

testClassMethod('dpm-snc', { brief, learns: { steps: 400, width: 32 } });

/** Every weight is random, since some start at 0. */
function randomDenoiser(problem, chosen) {
  const setup = setupOf(problem, dpmSnc.settings.parse({ ...brief, ...chosen }));
  const network = mapTree(newDenoiser(setup, new HostRandom(0)), ({ shape }, i) =>
    toTensor(randomArray(shape, i, ...[-1, 1].map((end) => end / Math.sqrt(shape[0])))),
  );
  return { setup, network };
}

function knownOf({ known, classes }) {
  return {
    values: tensor(oneHot(known, classes.length), [known.length, 1, classes.length]),
    mask: tensor(
      Array.from(known, (label) => Number(label >= 0)),
      [known.length, 1, 1],
    ),
  };
}

test.each(BACKBONES)('the gradient of the loss agrees with finite differences (%s)', async (backbone) => {
  const problem = labelledData(randomAdjacency(5, 1, 0.3), [0, 1, -1, -1, 1], [randomValues(5, 2)]);
  const { setup, network } = randomDenoiser(problem, {
    backbone,
    width: 3,
    head: backbone === 'gcn' ? 'mlp' : 'linear',
  });
  const { time, ...rest } = network;
  // The time network's matrices are too large to difference, so its biases stand for it.
  const loss = ({ biases, ...others }) =>
    labellingLoss(
      setup,
      { ...others, time: time.map((layer, i) => ({ ...layer, bias: biases[i] })) },
      problem.known,
      tensor([0, 1, 0, 1, 1]),
      randomKey(1),
    );
  await expectTreeGradient(backbone === 'gcn' ? backends : backends.slice(0, 2), loss, {
    ...rest,
    biases: time.map(({ bias }) => bias),
  });
});

test.each(BACKBONES)(
  'the gradient step reaches exactly as many hops as there are layers (%s)',
  async (backbone) => {
    const problem = labelledData(path(7), [1, -1, -1, -1, -1, -1, -1]);
    const { setup, network } = randomDenoiser(problem, { backbone, layers: 3 });
    const level = mapTree(levelsOf(setup.schedule), (leaf) => unstack(leaf)[2]);
    const estimated = estimateAt(denoiserOf(setup, network), level, toTensor(randomArray([7, 1, 2], 5)));
    const { slope } = await evaluate(float64, misfitOf(estimated, knownOf(problem)));
    expect(Array.from(slope, (value) => value !== 0)).toEqual(Array.from({ length: 14 }, (_, i) => i < 8));
  },
);

test.each(BACKBONES)('at τ = 0 a chain ignores the seed and follows a renumbering (%s)', async (backbone) => {
  const [adjacency, labels, feature] = [
    randomAdjacency(6, 2, 0.3),
    [0, -1, 1, -1, -1, 1],
    randomValues(6, 3),
  ];
  const lastOf = async (order, seed) => {
    const pick = (values) => order.map((node) => values[node]);
    const problem = labelledData(pick(adjacency).map(pick), pick(labels), [pick(feature)]);
    const { setup, network } = randomDenoiser(problem, { backbone });
    const start = { shape: [6, 1, 2], temperature: 0, key: randomKey(seed) };
    return evaluate(
      float64,
      reverseChain(denoiserOf(setup, network), setup.schedule, start, {
        ...setup.settings,
        ...knownOf(problem),
      }).last,
    );
  };
  const order = [3, 5, 0, 2, 1, 4];
  const before = await lastOf([0, 1, 2, 3, 4, 5], 0);
  expectClose(
    await lastOf(order, 1),
    order.flatMap((node) => [before[2 * node], before[2 * node + 1]]),
    1e-8,
  );
});

test('the loss takes separate means over the labelled nodes and the others', () => {
  const training = Int32Array.of(0, -1, -1, 1, -1, -1);
  expectClose(lossWeights(training, false), [1 / 2, 1 / 4, 1 / 4, 1 / 2, 1 / 4, 1 / 4], 1e-15);
  expectClose(lossWeights(training, true), [1 / 2, 0, 0, 1 / 2, 0, 0], 1e-15);
});

test('the buffer drops its oldest entries, and puts the known labels on new ones', () => {
  const entry = (step) => ({ labels: Int32Array.of(0, 0), step });
  const buffer = pushed([entry(0), entry(1)], [entry(2), entry(3)], Int32Array.of(-1, 1), 3);
  expect(buffer.map(({ step, labels }) => [step, ...labels])).toEqual([
    [1, 0, 0],
    [2, 0, 1],
    [3, 0, 1],
  ]);
});

test('warm-up draws follow softmax(log p / τ)', () => {
  const probabilities = new Float64Array(20_000).map((_, i) => (i % 2 ? 0.75 : 0.25));
  const shareAt = (temperature) =>
    independentDraw(probabilities, 2, temperature, new HostRandom(0)).reduce((a, b) => a + b) / 10_000;
  expectClose([1, 0.5, 0].map(shareAt), [0.75, 0.9, 1], 0.015);
});

test('unanimous votes that are right 8 times in 9 give a probability of 8 in 10', () => {
  const ballot = { predicted: new Int32Array(9), samples: [new Int32Array(9), new Int32Array(9)] };
  const rule = calibrate(ballot, 3, Int32Array.of(0, 0, 0, 0, 0, 0, 0, 0, 2));
  expectClose(probabilitiesFrom(ballot, 3, rule).subarray(0, 3), [0.8, 0.1, 0.1], 1e-6);
});

test('validation labels choose the weights, and never enter training', async () => {
  const lossesWith = async (relabel) => {
    const split = { training: [0, 1, 2, 3, 4, 5], validation: [6, 7, 8], heldOut: [9] };
    using run = await openRun('dpm-snc', { ...smallGraph(relabel), split }, float32, {
      settings: { ...brief, pretraining: 1, stepsPerCheck: 1 },
    });
    const losses = [];
    await run.trainToEnd(({ values }) => losses.push(values.loss));
    return losses;
  };
  expect(await lossesWith((label, node) => (node > 5 ? 0 : label))).toEqual(await lossesWith());
});

test('labels drawn for validation are learned from in a last stage, and the steps add up', async () => {
  using run = await openRun('dpm-snc', smallGraph(), float32, { settings: brief });
  const reports = [];
  const { steps } = await run.trainToEnd((progress) => reports.push(progress));
  expect(steps).toBe(5 + 6 + 2);
  expect(reports.at(-1)).toMatchObject({ phase: 'Training on every known label', step: steps, steps });
});

test('its own samples teach it the ladder, on which a pin turns its neighbours', async () => {
  using run = await openRun('dpm-snc', labelledGraph('short-ladder'), float32, {
    settings: { ...LADDER, steps: 1500 },
  });
  await run.trainToEnd();
  const { metrics, films, labels } = await run.assess('full');
  expect(metrics.accuracy).toBeGreaterThan(0.85);
  expect(films[2].frames.at(-1).label).toBe('From the sampler, step 1470');

  const { known } = run.setup.split;
  for (const sample of await run.model.sample(3))
    expect(sample.every((label, node) => known[node] < 0 || known[node] === label)).toBe(true);
  for (const pin of [0, 1]) {
    const pinned = await run.model.predict(
      labels.map((_, node) => (node === 10 ? pin : -1)),
      'draft',
    );
    expect([10, 8, 11, 12].map((node) => pinned.labels[node])).toEqual([pin, 1 - pin, 1 - pin, 1 - pin]);
  }
});

test('the inductive form learns from whole components, and conditions on the other labels', () => {
  const pairs = matrixOf(14, 14, (i, j) => Number((i ^ 1) === j));
  const problem = labelledData(pairs, [0, 0, 1, 1, 0, 1, 1, 0, 0, 0, 1, -1, -1, -1]);
  const { training, validation, given } = rolesOf(problem, true, 0);
  const validating = [...validation.keys()].filter((node) => validation[node] >= 0);
  expect(validating).toEqual([validating[0], validating[0] ^ 1]);
  expect(Array.from(training, (label, node) => (label >= 0) + (validation[node] >= 0))).toEqual([
    ...Array(10).fill(1),
    0,
    0,
    0,
    0,
  ]);
  expect([...given(problem.known).keys()].filter((node) => given(problem.known)[node] >= 0)).toEqual([
    ...validating,
    10,
  ]);
});

test('the inductive form labels unseen rings better than their hints do, and refuses a partly labelled graph', async () => {
  const settings = { inductive: true, steps: 200, width: 32 };
  const { metrics, films } = await fitOn('dpm-snc', labelledGraph('hinted-rings'), float32, { settings });
  expect(metrics.accuracy).toBeGreaterThan(0.8);
  expect(films.map(({ title }) => title)).not.toContain('The buffer');
  await expect(fitOn('dpm-snc', smallGraph(), float32, { settings })).rejects.toThrow(
    /every node has a label/,
  );
});
