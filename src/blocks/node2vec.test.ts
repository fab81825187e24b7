import { expect, test } from 'vitest';
import { float64 } from '../../test/backends';
import { dot, matrixOf } from '../../test/dense';
import { graphOf } from '../../test/node-problems';
import { expectClose } from '../../test/numeric';
import { buildGraph } from '../data/graph';
import { logistic } from '../data/statistics';
import { evaluate, HostRandom, indices, randomKey, tensor } from '../engine';
import { skipGram } from '../kernels/skip-gram/skip-gram';
import { resultOf } from '../methods/map-yields';
import { node2vec, walker } from './node2vec';

test('a walk’s next step follows the edge weights, times 1 / p back and 1 / q away', () => {
  const { graph } = buildGraph(4, { source: [0, 0, 1, 1], target: [1, 2, 2, 3], weight: [1, 1, 2, 3] });
  const walkFrom = walker(graph, { length: 3, p: 0.5, q: 3 }, new HostRandom(0));
  const through = Array.from({ length: 20_000 }, () => walkFrom(0)).filter((walk) => walk[1] === 1);
  const shares = [0, 2, 3].map((node) => through.filter((walk) => walk[2] === node).length / through.length);
  expectClose([through.length / 20_000, ...shares], [0.5, 2 / 5, 2 / 5, 1 / 5], 0.015);
});

test('skip-gram takes gradient steps on log σ(u · c) + log σ(−u · noise)', async () => {
  const [u, c] = [
    [0.3, -0.2, 0.7],
    [0.5, 0.4, -0.6],
  ];
  const corpus = { walks: tensor([0, 1], [1, 2], 'uint'), noise: indices([2]), rates: tensor([0.1, 0]) };
  const after = skipGram(tensor([...u, ...c], [2, 3, 1]), corpus, randomKey(0), { reach: 1, negatives: 1 });
  for (const [own, centre] of [
    [1, 0],
    [0, 1],
  ]) {
    const [pull, push] = [0.1 * logistic(-u[own] * c[centre]), -0.1 * logistic(u[own] * c[2])];
    [u[own], c[centre], c[2]] = [
      u[own] + pull * c[centre] + push * c[2],
      c[centre] + pull * u[own],
      c[2] + push * u[own],
    ];
  }
  expectClose(await evaluate(float64, after), [...u, ...c], 1e-12);
});

test('node2vec parts two joined cliques, leaves an isolated node near 0, and repeats itself', async () => {
  const graph = graphOf(matrixOf(17, 17, (i, j) => Number(i >> 3 === j >> 3 || (i === 7 && j === 8))));
  const options = { depth: 8, walks: 10, length: 20, reach: 3, p: 1, q: 1, seed: 1 };
  const values = await resultOf(node2vec(graph, options));
  const rows = matrixOf(17, 8, (i, d) => values[i * 8 + d]);
  const cosine = (i, j) => dot(rows[i], rows[j]) / Math.hypot(...rows[i]) / Math.hypot(...rows[j]);
  const within = matrixOf(7, 7, (i, j) => Math.min(cosine(i, j), cosine(9 + i, 9 + j))).flat();
  const across = matrixOf(7, 7, (i, j) => cosine(i, 9 + j)).flat();
  expect(Math.min(...within)).toBeGreaterThan(Math.max(...across) + 0.3);
  expect(Math.max(...rows[16].map(Math.abs))).toBeLessThan(0.5 / 8);
  expect(await resultOf(node2vec(graph, options))).toEqual(values);
});
