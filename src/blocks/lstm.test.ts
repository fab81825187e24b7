import fc from 'fast-check';
import { test } from 'vitest';
import { backends, float64 } from '../../test/backends';
import { expectClose, expectGradients, randomArray, toTensor } from '../../test/numeric';
import { evaluate, HostRandom, leavesOf, mapTree, slice, tensor } from '../engine';
import { applyBidirectionalLstm, applyLstm, newBidirectionalLstm, newLstm } from './lstm';

const sigmoid = (x) => 1 / (1 + Math.exp(-x));
const rowTimes = (matrix, row, x) =>
  x.reduce((total, value, j) => total + matrix[row * x.length + j] * value, 0);

/** One sequence through one cell, in plain loops. */
function byHand(cell, sequence) {
  let h = Array.from(cell[0].input.bias, () => 0);
  let c = h;
  return sequence.map((x) => {
    const [i, f, g, o] = cell.map(({ input, recurrent }) =>
      h.map((_, unit) => rowTimes(input.weights, unit, x) + input.bias[unit] + rowTimes(recurrent, unit, h)),
    );
    c = c.map((value, unit) => sigmoid(f[unit]) * value + sigmoid(i[unit]) * Math.tanh(g[unit]));
    h = c.map((value, unit) => sigmoid(o[unit]) * Math.tanh(value));
    return h;
  });
}

const backwards = (cell, sequence) => byHand(cell, sequence.toReversed()).toReversed();

test.each(backends)(
  'stacked and bidirectional layers match plain loops on $label',
  async ({ backend, tolerance }) => {
    const random = new HostRandom(1, 'lstm');
    const [stack, both] = [newLstm(2, 3, 2, random), newBidirectionalLstm(2, 3, 2, random)];
    const x = randomArray([5, 2, 1], 2, -2, 2);
    const sequence = [0, 1, 2, 3, 4].map((t) => x.data.slice(2 * t, 2 * t + 2));
    const [cells, [low, high]] = await evaluate(float64, [stack, both]);
    const [ahead, behind] = [byHand(low.forward, sequence), backwards(low.backward, sequence)];
    const between = ahead.map((h, t) => [...h, ...behind[t]]);
    const expected = [
      backwards(cells[1], backwards(cells[0], sequence)),
      byHand(high.forward, between),
      backwards(high.backward, between),
    ];
    const actual = await evaluate(backend, [
      applyLstm(stack, toTensor(x), { reverse: true }),
      ...applyBidirectionalLstm(both, toTensor(x)),
    ]);
    actual.forEach((values, k) => expectClose(values, expected[k].flat(), tolerance));
  },
);

test('padding after a sequence changes none of its outputs, in either direction', () =>
  fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 5 }), fc.nat(1e6), async (length, seed) => {
      const layers = newBidirectionalLstm(2, 3, 2, new HostRandom(seed, 'lstm'));
      const x = toTensor(randomArray([6, 2, 5], seed));
      const isPresent = tensor(
        [0, 1, 2, 3, 4, 5].map((t) => Number(t < length)),
        [6, 1, 1],
      );
      const [padded, alone] = await evaluate(float64, [
        applyBidirectionalLstm(layers, x, isPresent).map((h) => slice(h, 0, length)),
        applyBidirectionalLstm(layers, slice(x, 0, length)),
      ]);
      padded.forEach((values, k) => expectClose(values, alone[k], 1e-13));
    }),
    { numRuns: 8 },
  ));

test('gradients match finite differences', async () => {
  const like = newBidirectionalLstm(1, 2, 1, new HostRandom(0, 'lstm'));
  const parameters = leavesOf(like).map(({ shape }, i) => randomArray(shape, i));
  const isPresent = tensor([1, 1, 1, 1, 1, 0], [3, 1, 2]);
  const through = ([x, ...leaves]) =>
    applyBidirectionalLstm(
      mapTree(like, (_, i) => leaves[i]),
      x,
      isPresent,
    );
  await expectGradients(float64, through, [randomArray([3, 1, 2], 50), ...parameters], 1e-11);
});
