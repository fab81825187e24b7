import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { smallGraph } from '../../../../test/class-methods';
import { openRun } from '../../../../test/node-problems';
import { expectClose, expectTreeGradient, randomArray, scalarOf, toTensor } from '../../../../test/numeric';
import { buildGraph, componentsOf } from '../../../data/graph';
import { evaluate, full, HostRandom, tensor } from '../../../engine';
import { edgeDenoiserOf, newEdgeDenoiser } from './edge-denoiser';
import { drawExample, shortestPaths } from './edge-tasks';

test('a detour can be the shortest path', () => {
  expect([...shortestPaths(Float64Array.of(7, 1, 5, 1, 7, 2, 5, 2, 7), 3)]).toEqual([
    0, 1, 3, 1, 0, 2, 3, 2, 0,
  ]);
});

test('the targets of the components task are those of a breadth-first search', () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 10 }), (seed, size) => {
    const { input, target } = drawExample('components', size, new HostRandom(seed));
    const ends = [...input.keys()].map((pair) => [Math.floor(pair / size), pair % size]);
    const edges = { source: ends.map(([i]) => i), target: ends.map(([, j]) => j), weight: input };
    const { component } = componentsOf(buildGraph(size, edges).graph);
    expect([...target]).toEqual(ends.map(([i, j]) => Number(component[i] === component[j])));
  });
  fc.assert(property, { seed: 1 });
});

test('padding a graph changes none of its pairs', async () => {
  const network = newEdgeDenoiser(4, new HostRandom(0));
  const inside = [0, 1, 3, 4];
  const [input, noisy] = [1, 2].map((seed) => randomArray([9, 1, 1], seed));
  const cut = ({ data }) =>
    tensor(
      inside.map((pair) => data[pair]),
      [4, 1, 1],
    );
  const mask = tensor(
    input.data.map((_, pair) => Number(inside.includes(pair))),
    [9, 1, 1],
  );
  const [padded, alone] = await evaluate(float64, [
    edgeDenoiserOf(network, toTensor(input), mask)(toTensor(noisy), tensor([7])),
    edgeDenoiserOf(network, cut(input), full([4, 1, 1], 1))(cut(noisy), tensor([7])),
  ]);
  expectClose(
    inside.map((pair) => padded[pair]),
    alone,
    1e-12,
  );
});

test('the gradient of the edge denoiser agrees with finite differences', async () => {
  const { time, ...rest } = newEdgeDenoiser(2, new HostRandom(1));
  const [input, noisy] = [1, 2].map((seed) => toTensor(randomArray([9, 2, 1], seed)));
  const f = (network) =>
    scalarOf(edgeDenoiserOf({ ...network, time }, input, full([9, 2, 1], 1))(noisy, tensor([3, 50])));
  await expectTreeGradient(backends, f, rest);
});

test('sampled shortest paths beat the best constant', { tags: ['long'] }, async () => {
  const settings = { steps: 1, pretraining: 1, votes: 1, edgeTask: 'shortest-path' };
  using run = await openRun('dpm-snc', smallGraph(), float32, { settings });
  const { metrics } = await run.trainToEnd();
  expect(metrics.edgeMse).toBeLessThan(metrics.edgeMseOfConstant);
  expect((await run.assess('full')).pictures[0].frames.at(-1).matrix.values).toHaveLength(100);
});
