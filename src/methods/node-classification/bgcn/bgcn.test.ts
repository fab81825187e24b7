import { expect, test } from 'vitest';
import { float32, float64 } from '../../../../test/backends';
import { labelledData, labelledGraph, smallGraph, testClassMethod } from '../../../../test/class-methods';
import { matrixOf } from '../../../../test/dense';
import { contextOn, fitOn, openRun } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { buildGraph, neighboursOf } from '../../../data/graph';
import { Memory } from '../../memory';
import { plainNetwork } from '../plain-network';
import { trainSelecting } from '../selection';
import { copyingInference } from './copying';
import { withBlockModel, withLearnedGraph } from './fit';
import { resultOf } from '../../map-yields';
import { trainBayesian } from './training';
import { bgcnCopy, bgcnMmsbm, bgcnNp } from '.';

const brief = { width: 8, observedEpochs: 6, inferredEpochs: 4, samples: 2 };
const BRIEF = {
  'bgcn-mmsbm': { ...brief, iterations: 2, epochsPerFit: 2 },
  'bgcn-np': { ...brief, embeddingEpochs: 3, iterations: 50, density: 1 },
  'bgcn-copy': brief,
};
const IDS = Object.keys(BRIEF);
for (const id of IDS) testClassMethod(id, { brief: BRIEF[id], learns: { width: 16 } });

const problem = smallGraph().data;
const settings = bgcnCopy.settings.parse({ ...brief, copyChance: 0 });
const trainWith = (infer, changes = {}) =>
  resultOf(trainBayesian(problem, infer, { ...settings, ...changes }, contextOn(float64)));

const always = (predictsOn, graphOf) =>
  async function* ({ graph }) {
    yield 'Inferring';
    return { predictsOn, draw: async () => graphOf(graph), [Symbol.dispose]() {} };
  };

async function gcnAfter(epochs) {
  const network = { kind: 'gcn', hidden: [8], dropout: 0.5, decay: 5e-4, decays: 'first', scaling: 'rows' };
  const selection = { ...plainNetwork(problem, problem.known, network, 0), phase: '', rate: 0.01, epochs };
  return (await resultOf(trainSelecting(selection, contextOn(float64)))).probabilities;
}

test.each([
  ['predicting on the draws', always('drawn', (graph) => graph)],
  ['predicting on the observed graph', always('observed', (graph) => graph)],
  ['copying nothing', copyingInference(settings)],
])('with the observed graph as every inferred one, %s averages a GCN’s last epochs', async (_, infer) => {
  const { probabilities, plain } = await trainWith(infer);
  // The selecting trainer reports the weights from before its last step.
  const [six, nine, ten] = [await gcnAfter(7), await gcnAfter(10), await gcnAfter(11)];
  expectClose(plain, six, 1e-9);
  expectClose(
    probabilities,
    nine.map((p, i) => (p + ten[i]) / 2),
    1e-9,
  );
});

test('predictions come from the graph that the variant names, and dropout in them is a choice', async () => {
  const bare = (graph) => ({ ...graph, rowStart: graph.rowStart.map(() => 0), neighbour: [], weight: [] });
  const [drawn, observed] = [
    await trainWith(always('drawn', bare)),
    await trainWith(always('observed', bare)),
  ];
  // The last node is isolated in both graphs.
  expectClose(drawn.probabilities.slice(-3), observed.probabilities.slice(-3), 1e-12);
  expect(drawn.probabilities[0]).not.toBeCloseTo(observed.probabilities[0], 3);
  const dropped = await trainWith(always('observed', bare), { monteCarloDropout: true });
  expect(dropped.plain).toEqual(observed.plain);
  expect(dropped.probabilities[0]).not.toBeCloseTo(observed.probabilities[0], 3);
});

test('the block model pauses within its longest fits, and a stop there frees its programs', async () => {
  const counts = { live: 0, longestRun: 0 };
  const load = async (plan) => {
    const loaded = await float32.load(plan);
    counts.live++;
    const run = (times) => ((counts.longestRun = Math.max(counts.longestRun, times)), loaded.run(times));
    const dispose = () => (counts.live--, loaded.dispose());
    return {
      write: (...given) => loaded.write(...given),
      read: (regions) => loaded.read(regions),
      run,
      dispose,
    };
  };
  const chosen = bgcnMmsbm.settings.parse({ ...brief, iterations: 100_000 });
  let pauses = 0;
  for await (const { phase } of withBlockModel.fit(problem, chosen, contextOn({ ...float32, load })))
    if (phase === 'Fitting the block model' && ++pauses === 5) break;
  expect([pauses, counts]).toEqual([5, { live: 0, longestRun: 50 }]);
});

test('a checkpoint at any pause of the block model leads to the answer of the whole run', async () => {
  const chosen = bgcnMmsbm.settings.parse({ ...brief, iterations: 51, epochsPerFit: 2 });
  const fitFrom = (memory) => withBlockModel.fit(problem, chosen, { ...contextOn(float32), memory });
  const answerFrom = async (checkpoint) => {
    const { model } = await resultOf(fitFrom(new Memory(checkpoint)));
    return model.predict(problem.known, 'full');
  };
  const [memory, checkpoints] = [new Memory(), []];
  for await (const { step, values } of fitFrom(memory))
    if (!values) checkpoints.push({ step, ...(await memory.recollect()) });
  // Fits of 255, 51 and 51 iterations have 6, 2 and 2 parts. Epochs 2 and 3 pause too, and the phase starts with a report.
  expect(checkpoints.map(({ step }) => step - brief.observedEpochs)).toEqual([
    ...Array(9).fill(0),
    2,
    2,
    2,
    3,
  ]);
  const whole = await answerFrom();
  for (const checkpoint of checkpoints) expect(await answerFrom(checkpoint)).toEqual(whole);
});

test('without biases, a lone node whose features are 0 gets an even guess', async () => {
  const adjacency = matrixOf(4, 4, (i, j) => Number(i + j === 1));
  const data = labelledData(adjacency, [0, 0, 1, -1], [[1, 1, -2, 0]]);
  const guessWith = async (biases) =>
    (await fitOn('bgcn-copy', { data, split: { heldOut: [] } }, float64, { settings: { ...brief, biases } }))
      .probabilities[6];
  expectClose(await guessWith('off'), 0.5, 1e-12);
  expect(await guessWith('auto')).not.toBeCloseTo(0.5, 3);
});

test.each(IDS)('%s suspects the stray links, and misses links inside communities', async (id) => {
  const loaded = await labelledGraph('communities');
  const { graph, labels } = loaded.data;
  const { lists, films, tables } = await fitOn(id, loaded, float32, { settings: { width: 16 } });
  const [suspect, missing] = lists.map(({ pairs }) => pairs);
  const shareOf = (pairs, holds) => pairs.filter(holds).length / pairs.length;
  const isEdge = ({ source, target }) => neighboursOf(graph, source).includes(target);
  const isStray = ({ source, target }) => labels[source] !== labels[target];
  expect([shareOf(suspect, isEdge), shareOf(missing, isEdge)]).toEqual([1, 0]);
  // An eighth of the edges are stray, and three quarters of all pairs.
  expect(shareOf(suspect, isStray)).toBeGreaterThan(0.6);
  expect(shareOf(missing, isStray)).toBeLessThan(0.2);
  expect(Object.keys(tables)).toEqual(['suspect-edges', 'missing-edges']);
  const { source, target } = films[0].frames.at(-1).edges;
  const inferred = Array.from(source, (node, edge) => ({ source: node, target: target[edge] }));
  expect(shareOf(inferred, isEdge)).toBeLessThan(0.5);
  expect(shareOf(inferred, isStray)).toBeLessThan(0.4);
});

test('an attack lowers the margins, leaves the predictions alone, and can be aimed by a click', async () => {
  const loaded = await labelledGraph('communities');
  using run = await openRun('bgcn-copy', loaded, float32, { settings: { width: 16, attackTargets: 4 } });
  const { metrics, model } = await run.trainToEnd();
  expect(metrics.gcnMarginAfterAttack).toBeLessThan(metrics.gcnMarginBeforeAttack - 0.1);
  expect(metrics.marginAfterAttack).toBeLessThan(metrics.marginBeforeAttack - 0.1);
  const { probabilities, pictures } = await run.assess('full');
  expect(probabilities).toEqual(
    (await fitOn('bgcn-copy', loaded, float32, { settings: { width: 16 } })).probabilities,
  );
  expectClose(
    pictures[0].frames[0].layers.at(-1).y,
    [metrics.marginBeforeAttack, metrics.marginAfterAttack],
    1e-12,
  );

  const surest = Math.floor(probabilities.indexOf(Math.max(...probabilities)) / 4);
  const [{ frames }] = await model.examine(run.setup.split.known, [surest], loaded.data.ids);
  const [before, after] = frames[0].layers.at(-1).y;
  expect(after).toBeLessThan(before - 0.1);
});

test('without validation labels, the attack draws its targets from the known ones, and says when they run short', async () => {
  const { warnings } = await fitOn('bgcn-copy', smallGraph(), float32, {
    settings: { ...brief, attackTargets: 9 },
  });
  expect(warnings.join()).toMatch(/The attack test has [0-2] targets?, not 9/);
});

test.each(IDS)(
  '%s takes two linked nodes, and refuses no edges or an attack without labels to spare',
  async (id) => {
    const fit = (weight, changes = {}) => {
      const data = labelledData(
        matrixOf(2, 2, (i, j) => weight * Number(i !== j)),
        [0, 1],
      );
      return fitOn(id, { data, split: { heldOut: [] } }, float32, { settings: { ...BRIEF[id], ...changes } });
    };
    const { probabilities } = await fit(1);
    expectClose(probabilities[0] + probabilities[1], 1, 1e-5);
    await expect(fit(0)).rejects.toThrow(/there are none. Use mlp/);
    await expect(fit(1, { attackTargets: 1 })).rejects.toThrow(/too few/);
  },
);

test.each([
  [50_001, 1, /at most 50000 nodes, not 50001. Use bgcn-copy/],
  [20_000, 10, /12 million candidate edges, and its limit is 8 million/],
])(
  'bgcn-np refuses a ring of %i nodes with %i edges each before it compares their pairs',
  (size, each, message) => {
    const source = Uint32Array.from({ length: size * each }, (_, edge) => edge % size);
    const target = source.map((node, edge) => (node + 1 + Math.floor(edge / size)) % size);
    const problem = {
      graph: buildGraph(size, { source, target }).graph,
      features: { names: [], value: [] },
      classes: ['a', 'b'],
    };
    expect(() => withLearnedGraph.check(problem, bgcnNp.settings.parse({}))).toThrow(message);
  },
);
