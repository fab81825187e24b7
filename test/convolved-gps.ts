// Small layers of gcgp, and its model in dense matrices.
import { matrixOf, product, transposed } from './dense';
import { normalisedAdjacency, randomAdjacency } from './graphs';
import { graphOf } from './node-problems';
import { randomArray, toTensor } from './numeric';
import { neighbourhoodsOf } from '../src/blocks/graph-networks/inputs';
import { constantsLike, HostRandom, tensor, zeros } from '../src/engine';
import { samplerOf } from '../src/methods/link-prediction/gcgp/neighbourhoods';

export const LAMBDAS = [0.5, 0.3];
export const matrixTensor = (rows) => tensor(rows.flat(), [rows.length, rows[0].length]);
export const rowsOf = (values, columns) =>
  matrixOf(values.length / columns, columns, (i, j) => values[i * columns + j]);
export const randomRows = (rows, columns, seed) =>
  rowsOf(randomArray([rows, columns], seed, -1.5, 1.5).data, columns);
export const plus = (a, amount) => a.map((row, i) => row.with(i, row[i] + amount));
export const endsOf = (pairs) => [0, 1].map((end) => tensor(pairs.map((pair) => pair[end])));
export const edgeList = (pairs) => ({
  source: Uint32Array.from(pairs, ([a]) => a),
  target: Uint32Array.from(pairs, ([, b]) => b),
});
export const pairsAmong = (size, hasSelf = false) =>
  matrixOf(size, size, (i, j) => [i, j])
    .flat()
    .filter(([i, j]) => i < j || (hasSelf && i === j));
export const unweighted = (size, seed, density = 0.3) =>
  randomAdjacency(size, seed, density).map((row) => row.map(Math.sign));

export async function domainOf(adjacency, limit, jitter = 1e-10) {
  const graph = graphOf(adjacency);
  const sampler = limit && (await samplerOf(graph, { neighbours: limit, secondNeighbours: limit }));
  const sampled = sampler && constantsLike(sampler.empty, sampler.draw(new HostRandom(0)));
  return { S: neighbourhoodsOf(graph).symmetric, sampled, jitter };
}

export const priorQ = (units, count) => ({
  mean: zeros([units, count]),
  logSds: zeros([units, count]),
  shear: zeros([units, count, count]),
});
export const randomQ = (units, count) =>
  Object.fromEntries(
    Object.entries(priorQ(units, count)).map(([name, { shape }], k) => [
      name,
      toTensor(randomArray(shape, k, -0.6, 0.6)),
    ]),
  );

export function layerOf(Z, q, lambdas = LAMBDAS, variance = 1) {
  const [count, depth] = [Z.length, Z[0].length];
  const kernel = {
    inducing: tensor(Z.flat(), [1, count, depth]),
    logLengths: zeros([1, depth]),
    logSd: tensor([Math.log(variance) / 2], [1, 1]),
  };
  return { kernel, convolution: tensor(lambdas.map((lambda) => Math.log(lambda / (1 - lambda)))), q };
}

export const kernelOf = (a, b, variance = 1) =>
  matrixOf(
    a.length,
    b.length,
    (i, j) => variance * Math.exp(-(Math.hypot(...a[i].map((value, d) => value - b[j][d])) ** 2) / 2),
  );
export function convolutionOf(adjacency, lambdas) {
  const S = normalisedAdjacency(plus(adjacency, 1));
  const mixed = (lambda) =>
    plus(
      S.map((row) => row.map((value) => lambda * value)),
      1 - lambda,
    );
  return lambdas.map(mixed).reduce(product, mixed(0));
}
export const sandwiched = (P, K) => product(product(P, K), transposed(P));
export const pairKernel = (K, rows, columns) =>
  rows.map(([i, j]) => columns.map(([a, b]) => K[i][a] * K[j][b] + K[i][b] * K[j][a]));
