import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../test/backends';
import { matrixOf } from '../../../test/dense';
import { randomAdjacency } from '../../../test/graphs';
import { graphOf } from '../../../test/node-problems';
import { expectClose, randomArray, toTensor } from '../../../test/numeric';
import { neighboursOf, weightedDegrees } from '../../data/graph';
import { zeros } from '../../engine';
import { resultOf } from '../../methods/map-yields';
import { learnGraph, solveLogDegree } from './log-degree';
import { largestDistance, nearestNodes, squaredDistancesOf } from './nearest';

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test.each([0.1, 1, 3])('two nodes at cost %d get the weight (√(q² + 4) − q) / 2', async (q) => {
    const w = (Math.sqrt(q * q + 4) - q) / 2;
    const costs = graphOf(matrixOf(2, 2, (i, j) => q * Number(i !== j)));
    expectClose(await resultOf(solveLogDegree(backend, costs, 1500)), [w, w], tolerance);
  });

  test('a search over several tiles finds what sorting finds', async () => {
    const [size, count] = [600, 4];
    const z = randomArray([size, 2], 1);
    const dense = matrixOf(
      size,
      size,
      (i, j) => (z.data[2 * i] - z.data[2 * j]) ** 2 + (z.data[2 * i + 1] - z.data[2 * j + 1]) ** 2,
    );
    const expected = dense.flatMap((row) =>
      Array.from(
        Float64Array.from(row)
          .toSorted()
          .subarray(1, count + 1),
      ),
    );
    const distances = squaredDistancesOf(toTensor(z));
    const { node, distance } = await nearestNodes(backend, size, distances, count);
    expectClose(distance, expected, tolerance);
    expectClose(
      Array.from(node, (j, at) => dense[Math.floor(at / count)][j]),
      expected,
      tolerance,
    );
    expectClose(
      await largestDistance(backend, size, distances),
      Math.max(...dense.map((row) => Math.max(...row))),
      tolerance,
    );
  });
});

test('2q + 2w − 1/d_i − 1/d_j is 0 where w > 0, and at least 0 elsewhere', async () => {
  let unused = 0;
  const property = fc.asyncProperty(fc.integer({ min: 3, max: 14 }), fc.nat(1000), async (size, seed) => {
    const costs = graphOf(randomAdjacency(size, seed, 0.5));
    const weight = await resultOf(solveLogDegree(float64, costs, 6000));
    const degrees = weightedDegrees({ ...costs, weight });
    for (let i = 0; i < size; i++) {
      neighboursOf(costs, i).forEach((j, place) => {
        const entry = costs.rowStart[i] + place;
        const slope = 2 * costs.weight[entry] + 2 * weight[entry] - 1 / degrees[i] - 1 / degrees[j];
        expect(weight[entry] > 0 ? -Math.abs(slope) : slope).toBeGreaterThan(-1e-6);
        unused += Number(weight[entry] === 0);
      });
    }
  });
  await fc.assert(property, { numRuns: 10 });
  expect(unused).toBeGreaterThan(0);
});

test.each([5, 20])(
  'the learned graph has about the degree %d that was asked for, and no lone node',
  async (degree) => {
    const distances = squaredDistancesOf(toTensor(randomArray([200, 4], 2)));
    const graph = await resultOf(learnGraph(float32, 200, distances, { degree, iterations: 500 }));
    expectClose(graph.neighbour.length / 200 / degree, 1, 0.25);
    expect(Math.min(...weightedDegrees(graph))).toBeGreaterThan(0);
  },
);

test('nodes that all coincide get a regular graph', async () => {
  const graph = await resultOf(
    learnGraph(float64, 30, squaredDistancesOf(zeros([30, 2])), {
      degree: 2,
      iterations: 500,
    }),
  );
  // Each has 12 candidates at no cost, so 2w = 2 / (12 w).
  expectClose(graph.weight, Array(30 * 12).fill(Math.sqrt(1 / 12)), 1e-6);
});
