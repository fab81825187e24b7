import { expect, test } from 'vitest';
import { backends, float32, gpu } from '../../../../test/backends';
import { labelledGraph, smallGraph, testClassMethod } from '../../../../test/class-methods';
import { matrixOf } from '../../../../test/dense';
import { fitOn, graphOf, openRun } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { column, evaluate } from '../../../engine';
import { pavpu, totalVariationOn } from './measures';
import { vote } from './monte-carlo';

const brief = { epochs: 3, width: 4, layers: 3, passes: 3, checkPasses: 1 };
testClassMethod('gdc', { brief, learns: { epochs: 80 } });

test('the majority decides, though the mean leans the other way', () => {
  const passes = [
    [0.6, 0.4],
    [0.6, 0.4],
    [0, 1],
  ].map((pass) => Float64Array.from(pass));
  const { labels, probabilities } = vote(passes, 2);
  expect([...labels]).toEqual([0]);
  expectClose(probabilities, [0.4, 0.6], 1e-12);
  expect([...vote(passes.slice(1), 2).labels]).toEqual([1]);
});

test('PAvPU counts the right and certain with the wrong and uncertain', () => {
  // The entropies are 0, 0.33, 0.61 and 0.69. The third node is wrong, and the fifth is not scored.
  const probabilities = Float64Array.of(1, 0, 0.9, 0.1, 0.7, 0.3, 0.5, 0.5, 1, 0);
  const scores = pavpu(
    { probabilities, labels: new Int32Array(5) },
    Int32Array.of(0, 0, 1, 0, -1),
    Float64Array.of(0, 0.25, 0.5, 1),
  );
  expectClose(scores, [1 / 4, 2 / 4, 3 / 4, 2 / 4], 1e-12);
});

test.each(backends)(
  'total variation is 0, 1 and 4 for a path’s eigenvectors ($label)',
  async ({ backend }) => {
    const variation = await totalVariationOn(
      graphOf(matrixOf(3, 3, (i, j) => Number(Math.abs(i - j) === 1))),
      backend,
    );
    const vectors = [
      [1, Math.SQRT2, 1],
      [3, 0, -3],
      [1, -Math.SQRT2, 1],
    ];
    const values = await evaluate(
      backend,
      vectors.map((vector) => variation(column(vector))),
    );
    expectClose(
      values.map(([value]) => value),
      [0, 1, 4],
      1e-4,
    );
  },
);

test.each([
  { estimator: 'arm' },
  { regulariser: 'bbde' },
  { regulariser: 'bde', estimator: 'arm' },
  { regulariser: 'gdc', blocks: 3, outputBlocks: 5 },
  { regulariser: 'dropout' },
  { regulariser: 'dropedge' },
  { regulariser: 'dropout-dropedge' },
  { regulariser: 'node-sampling' },
  { regulariser: 'random-walk' },
])('%j finds the communities', async (chosen) => {
  const settings = { layers: 2, width: 16, epochs: 100, rate: 0.02, ...chosen };
  expect(
    (await fitOn('gdc', labelledGraph('communities'), float32, { settings })).metrics.accuracy,
  ).toBeGreaterThan(0.7);
});

test.each([{ estimator: 'arm' }, { regulariser: 'dropout-dropedge' }])(
  'the back ends agree on %j',
  async (chosen) => {
    const on = async (backend) =>
      (await fitOn('gdc', smallGraph(), backend, { settings: { ...brief, ...chosen } })).probabilities;
    expectClose(await on(gpu), await on(float32), 5e-3);
  },
);

test('a comparison trains every depth, and neither changes nor replaces the model', async () => {
  using run = await openRun('gdc', smallGraph(), float32, { settings: { ...brief, compare: 'depths' } });
  const offering = new Set();
  await run.trainToEnd(({ phase, model }) => model && offering.add(phase));
  const { probabilities, pictures } = await run.assess('full');
  expect([...offering]).toEqual(['Training', 'Training on every known label']);
  expect(probabilities).toEqual(
    (await fitOn('gdc', smallGraph(), float32, { settings: brief })).probabilities,
  );
  expect(pictures[0].frames[0].layers.map(({ label, x }) => [label, x])).toEqual(
    ['bbgdc', 'dropout'].map((label) => [label, [2, 3, 4, 8, 16]]),
  );
});
