import fc from 'fast-check';
import { expect, test } from 'vitest';
import { float64 } from '../../../../test/backends';
import { matrixOf } from '../../../../test/dense';
import { randomAdjacency } from '../../../../test/graphs';
import { graphOf } from '../../../../test/node-problems';
import { expectClose, randomValues } from '../../../../test/numeric';
import { edgesOf, neighboursOf } from '../../../data/graph';
import { evaluate, HostRandom } from '../../../engine';
import { arange } from '../../../kernels';
import { chooseTargets, marginsAt, poisoned } from './attack';
import { copiedGraph, copyingChances } from './copying';
import { classHistograms, combinedDistances } from './learned-graph';
import { adjacencyPictures } from './pictures';

const SIZE = 12;
const adjacency = randomAdjacency(SIZE, 3, 0.15);
const graph = graphOf(adjacency);
const labels = Int32Array.from(adjacency, (_, node) => node % 3);

test('the distances are D₁ + (max D₁ / max D₂) D₂, with D₂ as the double sum', async () => {
  const z = randomValues(SIZE, 1);
  const around = (i) => [i, ...neighboursOf(graph, i)];
  const d1 = matrixOf(SIZE, SIZE, (i, j) => (z[i] - z[j]) ** 2).flat();
  const d2 = matrixOf(SIZE, SIZE, (i, j) => {
    const differs = around(i).flatMap((k) => around(j).map((l) => labels[k] !== labels[l]));
    return differs.filter(Boolean).length / differs.length;
  }).flat();
  const expected = d1.map((d, at) => d + (Math.max(...d1) / Math.max(...d2)) * d2[at]);
  const { byRows, between } = await combinedDistances(
    float64,
    SIZE,
    Float64Array.from(z),
    classHistograms(graph, labels, 3),
  );
  expectClose(await evaluate(float64, byRows(arange(SIZE))), expected, 1e-12);
  expectClose(matrixOf(SIZE, SIZE, between).flat(), expected, 1e-12);
});

test('copying draws each pair with the chance that its lists give', () => {
  const [copying, random, draws] = [{ labels, classes: 3, copyChance: 0.8 }, new HostRandom(1), 4000];
  const counts = matrixOf(SIZE, SIZE, () => 0);
  for (let i = 0; i < draws; i++) {
    const { source, target } = edgesOf(copiedGraph(graph, copying, random));
    source.forEach((a, edge) => counts[a][target[edge]]++);
  }
  const { chance } = copyingChances(graph, copying);
  const expected = matrixOf(SIZE, SIZE, (a, b) => (a < b ? chance(a, b) : 0));
  expectClose(
    counts.flat().map((count) => count / draws),
    expected.flat(),
    0.03,
  );
});

test('an attack moves ⌈(d + 2) / 2⌉ edges of its target to other classes, and nothing else', () => {
  const classes = Int32Array.from({ length: 40 }, (_, node) => node % 4);
  const property = fc.property(fc.nat(1000), fc.integer({ min: 1, max: 39 }), (seed, node) => {
    const clean = graphOf(randomAdjacency(40, seed, 0.06));
    const attacked = poisoned(clean, classes, node, new HostRandom(seed));
    const [before, after] = [clean, attacked].map((one) => Array.from(neighboursOf(one, node)));
    const budget = Math.ceil((before.length + 2) / 2);
    const added = after.filter((other) => !before.includes(other));
    expect(added.map((other) => classes[other] !== classes[node])).toEqual(Array(budget).fill(true));
    expect(after.length - budget).toBe(Math.max(0, before.length - budget));
    const elsewhere = ({ source, target, weight }) =>
      source.map((a, edge) => [a, target[edge], weight[edge]]).filter(([a, b]) => a !== node && b !== node);
    expect(elsewhere(edgesOf(attacked))).toEqual(elsewhere(edgesOf(clean)));
  });
  fc.assert(property);
});

test('targets are right under both networks, and include the surest and the least sure', () => {
  const twoClasses = (firsts) => Float64Array.from(firsts.flatMap((p) => [p, 1 - p]));
  const clean = {
    probabilities: twoClasses([0.4, 0.99, 0.55, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95]),
    plain: twoClasses([0.9, 0.45, 0.55, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95]),
  };
  const truth = Int32Array.of(0, 0, 0, 0, 0, 0, 0, 0, -1);
  expectClose(Object.values(marginsAt(clean, truth, 0)), [-0.2, 0.8], 1e-12);
  const targets = chooseTargets(clean, truth, 4, new HostRandom(0));
  expect([targets[0], targets[3], new Set(targets).size]).toEqual([2, 7, 4]);
  expect(chooseTargets(clean, truth, 40, new HostRandom(0))).toEqual([2, 3, 4, 5, 6, 7]);
});

test('the adjacency picture is the matrix with its nodes sorted by class', () => {
  const order = [0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11];
  const [{ frames }] = adjacencyPictures({ graph, classes: ['a', 'b', 'c'] }, graph, labels);
  expect([...frames[0].matrix.values]).toEqual(order.flatMap((i) => order.map((j) => adjacency[i][j])));
});
