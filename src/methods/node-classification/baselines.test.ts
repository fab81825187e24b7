import { describe, expect, test } from 'vitest';
import { float32, float64 } from '../../../test/backends';
import { labelledData, labelledGraph, testClassMethod } from '../../../test/class-methods';
import { invert, matrixOf, product } from '../../../test/dense';
import { normalisedAdjacency, randomAdjacency } from '../../../test/graphs';
import { fitOn, hasPaperData } from '../../../test/node-problems';
import { expectClose } from '../../../test/numeric';
import { onlyOn } from '../../tasks/node-classification/labels';
import { subgraphAccuracy } from '../../tasks/node-classification/scores';

const brief = { epochs: 5, width: 8 };
for (const id of ['gcn', 'gat', 'graphsage', 'appnp']) testClassMethod(id, { brief, least: 0.6 });
testClassMethod('mlp', { brief, least: 0.3, needsFeatures: true });
testClassMethod('label-spreading', { brief: {}, least: 0.6 });

test('label spreading converges to (1 − α)(I − α S)⁻¹ Y', async () => {
  const adjacency = randomAdjacency(12, 3, 0.3);
  const labels = adjacency.map((_, node) => (node < 5 ? node % 3 : -1));
  const s = normalisedAdjacency(adjacency);
  const limit = product(
    invert(matrixOf(12, 12, (i, j) => Number(i === j) - 0.9 * s[i][j])).inverse,
    matrixOf(12, 3, (i, k) => Number(labels[i] === k)),
  );
  const loaded = { data: labelledData(adjacency, labels), split: { heldOut: [] } };
  const { probabilities } = await fitOn('label-spreading', loaded, float64, { settings: { steps: 300 } });
  const shares = limit.flatMap((row) => row.map((score) => score / row.reduce((a, b) => a + b)));
  expectClose(
    probabilities,
    shares.map((share) => 0.98 * share + 0.02 / 3),
    1e-9,
  );
});

describe.skipIf(!hasPaperData)('on the citation graphs', () => {
  // The reference gives ties to the first class in the upstream order, and counts a neighbour without a class as wrong.
  test.each([
    ['cora', [6, 4, 1, 2, 3, 0, 5], 0.713, 0.521],
    ['citeseer', [0, 1, 2, 3, 4, 5], 0.499, 0.326],
  ])('label spreading on %s gives the reference accuracies', async (id, upstream, ...expected) => {
    const { data, split } = await labelledGraph(id);
    const labels = data.labels.map((label) => upstream.indexOf(label));
    const result = await fitOn('label-spreading', { data: { ...data, labels }, split }, float64);
    const all = labels.map((label) => (label < 0 ? upstream.length : label));
    const together = subgraphAccuracy(data.graph, result.labels, onlyOn(labels, split.heldOut), all);
    expectClose([result.metrics.accuracy, together], expected, 1e-9);
  });

  test('a GCN reaches 80% on Cora', async () => {
    expect((await fitOn('gcn', labelledGraph('cora'), float32)).metrics.accuracy).toBeGreaterThan(0.8);
  });
});
