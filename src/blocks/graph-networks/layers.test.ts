import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backends, float64 } from '../../../test/backends';
import { labelledData } from '../../../test/class-methods';
import { dot, matrixOf, product, sparseOf } from '../../../test/dense';
import { randomAdjacency } from '../../../test/graphs';
import { graphOf } from '../../../test/node-problems';
import {
  expectClose,
  expectGradients,
  expectTreeGradient,
  randomArray,
  randomValues,
  scalarOf,
  toTensor,
} from '../../../test/numeric';
import { add, evaluate, HostRandom, mapTree, randomKey, tensor, zeros } from '../../engine';
import { atColumns, atRows, columnSums, rowSums, segmentSoftmax, sparseProduct } from '../../kernels';
import { featureMatrix, neighbourhoodsOf } from './inputs';
import { propagate } from './layers';
import { applyGraphNetwork, newGraphNetwork } from './network';

const SIZE = 7;
/** Its last node is isolated. */
const adjacency = randomAdjacency(SIZE, 2, 0.4).map((row, i) =>
  row.map((weight, j) => Number(weight > 0 && Math.max(i, j) < SIZE - 1)),
);
const graph = neighbourhoodsOf(graphOf(adjacency));
const rowsOf = ({ data, shape }) => matrixOf(shape[0], shape[1], (i, j) => data[i * shape[1] + j]);

test('the path 0–1–2 has S₀₀ = 1/2, S₀₁ = 1/√6 and S₁₁ = 1/3', async () => {
  const path = matrixOf(3, 3, (i, j) => Number(Math.abs(i - j) === 1));
  const identity = tensor([1, 0, 0, 0, 1, 0, 0, 0, 1], [3, 3]);
  const s = await evaluate(float64, sparseProduct(neighbourhoodsOf(graphOf(path)).symmetric, identity));
  expectClose([s[0], s[1], s[2], s[4]], [1 / 2, 1 / Math.sqrt(6), 0, 1 / 3], 1e-12);
});

test('a GCN without edges is the MLP', async () => {
  const empty = matrixOf(3, 3, () => 0);
  const data = labelledData(empty, [0, 1, 0], [randomValues(3, 1), randomValues(3, 2)]);
  const features = featureMatrix(data.features, 'none');
  const [gcn, mlp] = await evaluate(
    float64,
    ['gcn', 'dense'].map((kind) => {
      const architecture = { kind, hidden: [4], outputs: 2, dropout: 0 };
      const layers = newGraphNetwork(architecture, features, new HostRandom(1, 'weights'));
      return applyGraphNetwork(architecture, layers, neighbourhoodsOf(data.graph), features);
    }),
  );
  expect(mlp.some((value) => value !== 0)).toBe(true);
  expectClose(gcn, mlp, 1e-12);
});

test('a segment softmax sums to 1 in every row that has entries, however large the scores', async () => {
  const sizes = fc.tuple(fc.integer({ min: 2, max: 30 }), fc.nat(1000), fc.integer({ min: 1, max: 9 }));
  const property = fc.asyncProperty(sizes, async ([size, seed, heads]) => {
    const dense = randomAdjacency(size, seed, 0.2);
    const { pattern } = sparseOf(dense);
    const scores = toTensor(randomArray([pattern.column.length, heads], seed, -3000, 3000));
    const totals = await evaluate(float64, rowSums(pattern, segmentSoftmax(pattern, scores)));
    expectClose(
      totals,
      dense.flatMap((row) => Array(heads).fill(Number(row.some(Boolean)))),
      1e-12,
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test.each([0, 1])('attention with weights up to %d is the dense formula', async (scale) => {
    const [z, a] = [randomArray([SIZE, 6], 1), randomArray([2, 6, 1], 2, -scale, scale)];
    const expected = rowsOf(z).flatMap((_, i) =>
      [0, 3].flatMap((from) => {
        const own = rowsOf(z).map((row) => row.slice(from, from + 3));
        const [receiver, sender] = [from, 6 + from].map((start) => a.data.slice(start, start + 3));
        const raised = own.map((row, j) => {
          const score = dot(receiver, own[i]) + dot(sender, row);
          return i === j || adjacency[i][j] ? Math.exp(Math.max(score, 0.2 * score)) : 0;
        });
        const total = raised.reduce((x, y) => x + y);
        return product([raised.map((value) => value / total)], own)[0];
      }),
    );
    const layer = { bias: zeros([6]), attention: toTensor(a) };
    const actual = propagate({ kind: 'gat', width: 6, heads: 2 }, layer, graph, toTensor(z));
    expectClose(await evaluate(backend, actual), expected, tolerance);
  });

  test('GraphSAGE adds a node’s own part to its neighbours’ mean, which is 0 if it has none', async () => {
    const z = randomArray([SIZE, 2], 3);
    const [own, sent] = [0, 1].map((part) => rowsOf(z).map((row) => row[part]));
    const actual = propagate(
      { kind: 'sage-mean', width: 1, heads: 1 },
      { bias: zeros([1]) },
      graph,
      toTensor(z),
    );
    const expected = adjacency.map((row, i) => own[i] + dot(row, sent) / Math.max(1, dot(row, row)));
    expectClose(await evaluate(backend, actual), expected, tolerance);
  });

  test.each([1, 2, 4, 8])('edge values with heads of width %d have the right gradients', async (width) => {
    const { pattern } = graph.mean;
    await expectGradients(
      backend,
      ([values, x]) => [
        sparseProduct({ pattern, values: segmentSoftmax(pattern, values) }, x),
        columnSums(pattern, atRows(pattern, x)),
        atColumns(pattern, x),
      ],
      [randomArray([pattern.column.length, 2], 4), randomArray([SIZE, 2 * width], 5)],
      tolerance,
    );
  });
});

test.each(['gcn', 'gat', 'gat-sep', 'sage-mean', 'sage-gcn'])(
  'a %s network with dropout has the gradient of its finite differences',
  async (kind) => {
    const data = labelledData(adjacency, Array(SIZE).fill(0), [randomValues(SIZE, 1), randomValues(SIZE, 2)]);
    const features = featureMatrix(data.features, 'none');
    const architecture = { kind, hidden: [4], heads: 2, outputs: 2, dropout: 0.2 };
    await expectTreeGradient(
      backends,
      (layers) => scalarOf(applyGraphNetwork(architecture, layers, graph, features, randomKey(1, 'dropout'))),
      // Zero biases would put a node whose inputs are all dropped on the activation's kink.
      mapTree(newGraphNetwork(architecture, features, new HostRandom(1, 'weights')), (leaf) =>
        add(leaf, 0.1),
      ),
    );
  },
);
