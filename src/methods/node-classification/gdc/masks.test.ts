import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { labelledData } from '../../../../test/class-methods';
import { matrixOf, product, transposed } from '../../../../test/dense';
import { degreesOf, normalisedAdjacency, randomAdjacency } from '../../../../test/graphs';
import { graphOf } from '../../../../test/node-problems';
import { expectClose, randomValues } from '../../../../test/numeric';
import { neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import { compile, evaluate, randomKey, tensor, zeros } from '../../../engine';
import { gdc } from '.';
import { blockedLayer, maskedMatrix } from './masks';
import { drawFor, forward, networkFor, newWeights } from './network';

const ROWS = { normalisation: 'rows', renormalise: false };
const SIZE = 6;
const adjacency = randomAdjacency(SIZE, 1, 0.3).map((row) => row.map(Math.sign));
const graph = neighbourhoodsOf(graphOf(adjacency));
const { row: receivers, column: senders } = graph.symmetric.pattern;

const randomMatrix = (rows, columns, seed) =>
  matrixOf(rows, 1, (i) => randomValues(columns, 100 * seed + i)).flat();
const asTensor = (matrix) => tensor(matrix.flat(), [matrix.length, matrix[0].length]);
const withLoops = (a) => a.map((row, i) => row.with(i, 1));
const byRows = (a) => a.map((row, i) => row.map((value) => value / degreesOf(a)[i]));
const S = byRows(withLoops(adjacency));
const [H, W] = [randomMatrix(SIZE, 4, 1), randomMatrix(4, 3, 2)];

/** `mask` is given the receiver, the sender, the block and the run of outputs. */
function layer(backend, blocks, mask, { runs = 1, options = ROWS } = {}) {
  const matrices = Array.from({ length: runs }, (_, run) =>
    maskedMatrix(
      graph,
      asTensor(matrixOf(senders.length, blocks, (e, b) => mask(receivers[e], senders[e], b, run))),
      options,
    ),
  );
  return evaluate(backend, blockedLayer(matrices, asTensor(H), asTensor(W)));
}

test.each(backends)(
  'whole and tied masks give a GCN, DropOut and node sampling ($label)',
  async ({ backend, tolerance }) => {
    const expectLayer = async (blocks, kept) => {
      const masked = matrixOf(SIZE, 4, (u, i) => kept(u, i) * H[u][i]);
      expectClose(
        await layer(backend, blocks, (_, u, b) => kept(u, b)),
        product(product(S, masked), W).flat(),
        tolerance,
      );
    };
    for (const blocks of [1, 2, 4]) await expectLayer(blocks, () => 1);
    await expectLayer(4, (u, i) => Number((u + 2 * i) % 3 > 0));
    await expectLayer(1, (u) => u % 2);
  },
);

test('with any mask for each pair of channels, the layer is the full sum', async () => {
  const bits = fc.array(fc.nat(1), { minLength: SIZE * SIZE * 12, maxLength: SIZE * SIZE * 12 });
  await fc.assert(
    fc.asyncProperty(bits, async (z) => {
      const mask = (v, u, i, j) => z[((v * SIZE + u) * 4 + i) * 3 + j];
      const expected = matrixOf(SIZE, 3, (v, j) =>
        H.flatMap((h, u) => h.map((value, i) => S[v][u] * mask(v, u, i, j) * value * W[i][j])).reduce(
          (a, b) => a + b,
        ),
      );
      expectClose(await layer(float64, 4, mask, { runs: 3 }), expected.flat(), 1e-11);
    }),
    { seed: 1, numRuns: 10 },
  );
});

test('masking first gives the normalised matrix of what is left', async () => {
  const mask = (v, u) => Number((2 * v + u) % 3 > 0);
  const left = withLoops(matrixOf(SIZE, SIZE, (v, u) => adjacency[v][u] * mask(v, u)));
  for (const [normalisation, matrix] of [
    ['rows', byRows(left)],
    ['symmetric', normalisedAdjacency(left)],
  ]) {
    const options = { normalisation, renormalise: true };
    expectClose(await layer(float64, 1, mask, { options }), product(product(matrix, H), W).flat(), 1e-11);
  }
});

test('over all the masks of a path, the mean output is π S H W', async () => {
  const path = matrixOf(3, 3, (i, j) => Number(Math.abs(i - j) === 1));
  const three = neighbourhoodsOf(graphOf(path));
  using program = await compile(float64, zeros([7, 1]), (state) => ({
    state,
    output: blockedLayer([maskedMatrix(three, state, ROWS)], asTensor(H.slice(0, 3)), asTensor(W)),
  }));
  const mean = new Float64Array(9);
  for (const mask of matrixOf(128, 7, (code, bit) => (code >> bit) & 1)) {
    program.write((state) => state, mask);
    await program.run();
    const chance = mask.reduce((p, z) => p * (z ? 0.3 : 0.7), 1);
    (await program.output()).forEach((value, i) => (mean[i] += chance * value));
  }
  expectClose(
    mean,
    product(product(byRows(withLoops(path)), H.slice(0, 3)), W)
      .flat()
      .map((value) => 0.3 * value),
    1e-11,
  );
});

/** The masks of one pass on a larger graph, as dense matrices: [layer][block][receiver][sender]. */
async function masksUnder(regulariser, keep) {
  const settings = gdc.settings.parse({ regulariser, keep, layers: 3, width: 4 });
  const network = networkFor(labelledData(randomAdjacency(40, 2), Array(40).fill(0)), settings);
  const { layers, rates } = newWeights(network, 0);
  const { masks } = forward(network, layers, drawFor(network, rates, randomKey(3)));
  const { row, column } = network.graph.symmetric.pattern;
  return (await evaluate(float64, masks)).map((values) => {
    const blocks = values.length / column.length;
    const dense = Array.from({ length: blocks }, () => matrixOf(40, 40, () => NaN));
    values.forEach(
      (z, i) => (dense[i % blocks][row[Math.floor(i / blocks)]][column[Math.floor(i / blocks)]] = z),
    );
    return dense;
  });
}
const present = (values) => values.filter((z) => !Number.isNaN(z));

test('GDC draws each layer, block and direction apart', async () => {
  const [first, second, third] = await masksUnder('gdc', 0.7);
  expect([first.length, second.length, third.length]).toEqual([1, 2, 2]);
  const own = present(second[0].flat());
  for (const other of [second[1], third[0], transposed(second[0])]) {
    const bothKept = present(other.flat()).filter((z, i) => z && own[i]).length / own.length;
    expectClose(bothKept, 0.49, 0.1);
  }
});

test('DropEdge ties the two directions, and node sampling all that a node sends', async () => {
  const [[edges], [nodes]] = [
    (await masksUnder('dropedge', 0.5))[1],
    (await masksUnder('node-sampling', 0.5))[1],
  ];
  expect(transposed(edges)).toEqual(edges);
  expect(transposed(nodes).map((sent) => new Set(present(sent)).size)).toEqual(Array(40).fill(1));
  for (const mask of [edges, nodes]) expect(new Set(present(mask.flat()))).toEqual(new Set([0, 1]));
});

test('a random walk never resumes at a node that kept nothing', async () => {
  const [before, after] = (await masksUnder('random-walk', 0.2)).map(([mask]) =>
    mask.map((row) => row.includes(1)),
  );
  expect(before).toContain(false);
  expect(after).toContain(true);
  expect(after.filter((keeps, node) => keeps && !before[node])).toEqual([]);
});
