import { expect, test } from 'vitest';
import { backends, float64 } from '../../../test/backends';
import { labelledData } from '../../../test/class-methods';
import { dot, matrixOf } from '../../../test/dense';
import { randomAdjacency } from '../../../test/graphs';
import { expectClose, expectTreeGradient, randomArray, randomValues, toTensor } from '../../../test/numeric';
import {
  evaluate,
  HostRandom,
  mean,
  randomKey,
  scan,
  split,
  square,
  stack,
  tensor,
  valueAndGrad,
  zeros,
} from '../../engine';
import { graphAutoencoder, reconstructionLoss } from './autoencoder';
import { neighbourhoodsOf } from './inputs';

const SIZE = 11;
const adjacency = randomAdjacency(SIZE, 2, 0.15);
const { graph, features } = labelledData(
  adjacency,
  adjacency.map(() => 0),
  [randomValues(SIZE, 1), randomValues(SIZE, 2)],
);
const links = neighbourhoodsOf(graph).symmetric.pattern;
const z = randomArray([SIZE, 2], 3);
const rows = matrixOf(SIZE, 2, (i, d) => z.data[2 * i + d]);
const key = randomKey(0);

test.each(backends)(
  'with all partners, the loss is the weighted dense cross-entropy ($label)',
  async ({ backend, tolerance }) => {
    const [all, ones] = [SIZE * SIZE, adjacency.flat().filter(Boolean).length];
    const entropies = matrixOf(SIZE, SIZE, (i, j) => {
      const p = 1 / (1 + Math.exp(-dot(rows[i], rows[j])));
      return i === j || adjacency[i][j] ? (-Math.log(p) * (all - ones)) / ones : -Math.log(1 - p);
    });
    const expected = ((all / (2 * (all - ones))) * entropies.flat().reduce((a, b) => a + b)) / all;
    expectClose(
      await evaluate(backend, reconstructionLoss(links, toTensor(z), SIZE, key)),
      expected,
      tolerance,
    );
  },
);

test('with a few partners, the loss and its gradient are unbiased', async () => {
  const at = (partners, drawKey) =>
    valueAndGrad((x) => reconstructionLoss(links, x, partners, drawKey))(toTensor(z));
  const { outputs } = scan(
    (carry) => {
      const [next, drawKey] = split(carry);
      return { carry: next, output: at(4, drawKey) };
    },
    key,
    undefined,
    { length: 20_000 },
  );
  const [exact, value, gradient] = await evaluate(float64, [
    at(SIZE, key),
    mean(outputs.value),
    mean(outputs.gradient, 0),
  ]);
  expectClose(value, exact.value, 1e-3);
  expectClose(gradient, exact.gradient, 1e-3);
  expect(Math.max(...exact.gradient)).toBeGreaterThan(0.02);
});

test.each([true, false])(
  'the gradient is that of finite differences (variational: %s)',
  async (isVariational) => {
    const { start, loss } = graphAutoencoder(graph, features, {
      hidden: 3,
      latent: 2,
      isVariational,
      partners: SIZE,
    });
    await expectTreeGradient(backends, (layers) => loss(layers, key), start(new HostRandom(1)));
  },
);

test('the KL term is the mean over the nodes, divided by N', async () => {
  const shape = { hidden: 1, latent: 1, partners: SIZE };
  const constant = (bias) => [
    { weights: zeros([2, 1]), bias: zeros([1]) },
    { weights: zeros([1, bias.length]), bias: tensor(bias) },
  ];
  // With so little noise, the two reconstructions are equal.
  const [withKl, without] = await evaluate(
    float64,
    stack([
      graphAutoencoder(graph, features, { ...shape, isVariational: true }).loss(constant([0.7, -30]), key),
      graphAutoencoder(graph, features, { ...shape, isVariational: false }).loss(constant([0.7]), key),
    ]),
  );
  expectClose(withKl - without, (30 + (0.7 ** 2 - 1) / 2) / SIZE, 1e-9);
});

test('the loss takes another decoder’s losses', async () => {
  const losses = { ofLink: (score) => zeros(score.shape), ofNonLink: square };
  const ones = adjacency.flat().filter(Boolean).length;
  const squares = matrixOf(SIZE, SIZE, (i, j) =>
    i === j || adjacency[i][j] ? 0 : dot(rows[i], rows[j]) ** 2,
  );
  expectClose(
    await evaluate(float64, reconstructionLoss(links, toTensor(z), SIZE, key, losses)),
    squares.flat().reduce((a, b) => a + b) / (2 * (SIZE * SIZE - ones)),
    1e-10,
  );
});
