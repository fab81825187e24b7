import { expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { expectClose, expectTreeGradient, randomArray, toTensor } from '../../../../test/numeric';
import { evaluate, full, HostRandom, less, mapTree, permuteAxes, tensor } from '../../../engine';
import { eye, sparseProduct, take } from '../../../kernels';
import { learnedAdjacency, newNetwork, randomWalks } from './cells';
import { likelihoodLoss, pointLoss, rollout } from './rollout';

const ARCS = { source: [0, 0, 1, 2], target: [1, 2, 2, 0], weight: [1, 3, 2, 5] };
const random = (shape, seed) => toTensor(randomArray(shape, seed));

/** Three sites, two windows, three steps of history and two ahead. */
function smallCase(cell, { particles = 2, width = 4, order = 2 } = {}) {
  const readings = (steps, seed) => ({
    y: random([steps, 3, 2, 1, 1], seed),
    seen: less(random([steps, 3, 2, 1, 1], seed + 1), 0.6),
  });
  return {
    network: newNetwork(3, 2, { cell, order, width, embedding: 2 }, new HostRandom(1)),
    walks: cell === 'dcgru' ? randomWalks(ARCS, 3) : [],
    past: { ...readings(3, 1), context: random([5, 3, 2, 1, 1], 3) },
    future: readings(2, 4),
    noise: {
      start: random([2, 3, 2, particles, width], 6),
      reading: random([5, 3, 2, particles, 1], 7),
      offset: full([3, 3, 2, 1], 0.4),
    },
  };
}

test.each([
  ['gru', 'flow', 'likelihood', { particles: 1 }],
  ['dcgru', 'bootstrap', 'point', { width: 2 }],
  ['agcgru', 'flow', 'likelihood', { width: 2 }],
])(
  '%s with %s: the gradient of the %s loss matches finite differences',
  async (cell, update, loss, sizes) => {
    const { network, walks, past, future, noise } = smallCase(cell, sizes);
    const objective = (at) => {
      const forecast = rollout(at, walks, past, noise, { order: 2, update });
      return loss === 'point' ? pointLoss(forecast, future, tensor([1])) : likelihoodLoss(forecast, future);
    };
    await expectTreeGradient(backends.slice(0, 2), objective, network);
  },
);

test.each(['gru', 'dcgru', 'agcgru'])('%s: permuting the sites permutes the forecasts', async (cell) => {
  const { network, walks, past, noise } = smallCase(cell);
  const order = [2, 0, 1];
  const permuted = (x) => {
    const swap = x.shape.map((_, axis) => (axis < 2 ? 1 - axis : axis));
    return permuteAxes(take(permuteAxes(x, swap), tensor(order)), swap);
  };
  const renamed = (sites) => sites.map((site) => order.indexOf(site));
  const arcs = { ...ARCS, source: renamed(ARCS.source), target: renamed(ARCS.target) };
  const settings = { order: 2, update: 'flow' };
  const [plain, other] = await evaluate(float64, [
    permuted(rollout(network, walks, past, noise, settings).sample),
    rollout(
      { ...network, embeddings: network.embeddings && take(network.embeddings, tensor(order)) },
      walks.length > 0 ? randomWalks(arcs, 3) : [],
      mapTree(past, permuted),
      mapTree(noise, permuted),
      settings,
    ).sample,
  ]);
  expectClose(other, plain, 1e-10);
});

test('what a gap holds is never read, and with only gaps the flow changes nothing', async () => {
  const { network, past, noise } = smallCase('gru');
  const centre = (update, changes) =>
    rollout(network, [], { ...past, ...changes }, noise, { order: 1, update }).centre;
  const seen = full(past.y.shape, 0);
  const [blind, plain, flowed, unflowed] = await evaluate(float64, [
    centre('flow', { seen, y: full(past.y.shape, 50) }),
    centre('none', { seen }),
    centre('flow'),
    centre('none'),
  ]);
  expectClose(blind, plain, 1e-12);
  expect(Math.max(...flowed.map((value, i) => Math.abs(value - unflowed[i])))).toBeGreaterThan(1e-3);
});

test('the supports are the transposed random walks, and a row softmax', async () => {
  const [forward, backward, learned] = await evaluate(float64, [
    ...randomWalks(ARCS, 3).map((walk) => sparseProduct(walk, eye(3))),
    learnedAdjacency(tensor([1, -2], [2, 1])),
  ]);
  expectClose(forward, [0, 0, 1, 1 / 4, 0, 0, 3 / 4, 1, 0], 1e-12);
  expectClose(backward, [0, 1, 3 / 5, 0, 0, 2 / 5, 1, 0, 0], 1e-12);
  const [a, b] = [1 / (1 + Math.E), 1 / (1 + Math.exp(4))];
  expectClose(learned, [1 - a, a, b, 1 - b], 1e-12);
});

test('the likelihood averages the particles’ joint densities, and the point loss their samples', async () => {
  const centre = tensor([0, 1, 0, 2], [1, 2, 1, 2, 1]);
  const forecast = { centre, sd: full(centre.shape, 1), sample: centre };
  const future = { y: full([1, 2, 1, 1, 1], 0), seen: full([1, 2, 1, 1, 1], 1) };
  const [likelihood, point] = await evaluate(float64, [
    likelihoodLoss(forecast, future),
    pointLoss(forecast, future, tensor([1, 3], [2, 1, 1, 1])),
  ]);
  expectClose(likelihood, -Math.log((1 + Math.exp(-2.5)) / (4 * Math.PI)) / 2, 1e-12);
  expectClose(point, (0.5 + 3) / 2, 1e-12);
});
