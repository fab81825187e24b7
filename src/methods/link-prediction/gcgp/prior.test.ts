import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { apply, dot, invert, matrixOf, product, transposed } from '../../../../test/dense';
import {
  LAMBDAS,
  matrixTensor,
  rowsOf,
  randomRows,
  plus,
  endsOf,
  edgeList,
  pairsAmong,
  unweighted,
  domainOf,
  priorQ,
  randomQ,
  layerOf,
  kernelOf,
  convolutionOf,
  sandwiched,
  pairKernel,
} from '../../../../test/convolved-gps';
import { normalisedAdjacency, randomAdjacency } from '../../../../test/graphs';
import { graphOf } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { evaluate, HostRandom, matmul, tensor, transpose, zeros } from '../../../engine';
import { cholesky, triangularSolve } from '../../../kernels';
import { linkGp, nodeGp } from './layers';
import { samplerOf } from './neighbourhoods';
import { convolvedPrior, fieldOf } from './prior';

const PATH = matrixOf(3, 3, (i, j) => Number(Math.abs(i - j) === 1));
const ON_PATH = [[0], [1], [2]];

async function convolvedKernel(domain, X, lambdas, backend = float64) {
  const field = fieldOf(layerOf(X.slice(0, 2)).kernel, matrixTensor(X), domain.jitter);
  const all = matrixOf(X.length, X.length, (i, j) => [i, j]).flat();
  const weights = lambdas.map((lambda) => tensor([lambda], []));
  return rowsOf(
    await evaluate(backend, convolvedPrior(domain, weights, field).ofPairs(...endsOf(all))[2]),
    X.length,
  );
}

/** C between all of `pairs`, as the Link-GP explains it when its inducing graph is complete. */
async function pairCovariance(adjacency, X, pairs) {
  const edges = pairsAmong(X.length, true);
  const gp = linkGp(
    await domainOf(adjacency),
    layerOf(X, priorQ(1, edges.length)),
    edgeList(edges),
    matrixTensor(X),
  );
  const a = triangularSolve(cholesky(gp.inducingCovariance), gp.crossCovariance(...endsOf(pairs)));
  return evaluate(float64, [matmul(transpose(a), a), gp.priorVariance(...endsOf(pairs))]);
}

test.each(backends)('the convolved kernel on a path has its worked values ($label)', async ({ backend }) => {
  const K = await convolvedKernel(await domainOf(PATH), ON_PATH, LAMBDAS, backend);
  expectClose([...K[0], K[1][1]], [0.721913, 0.67022, 0.370507, 0.849213], 3e-6);
});

test('the pair kernel on a path has its worked values', async () => {
  const [C, variances] = await pairCovariance(PATH, ON_PATH, [
    [0, 1],
    [1, 2],
  ]);
  expectClose([variances[0], C[0], C[1]], [1.062252, 1.062252, 0.763834], 1e-6);
});

test('λ = 0 leaves K, as no convolution does, and λ = 1 gives S² K S²', async () => {
  const [adjacency, X] = [unweighted(6, 1), randomRows(6, 2, 1)];
  const [domain, K, S] = [await domainOf(adjacency), kernelOf(X, X), normalisedAdjacency(plus(adjacency, 1))];
  for (const [lambdas, expected] of [
    [[], K],
    [[0, 0], K],
    [[1, 1], sandwiched(product(S, S), K)],
  ])
    expectClose((await convolvedKernel(domain, X, lambdas)).flat(), expected.flat(), 1e-10);
});

test('C is the covariance of the products gᵢ gⱼ', async () => {
  const pairs = pairsAmong(3);
  const Khat = sandwiched(convolutionOf(PATH, LAMBDAS), kernelOf(ON_PATH, ON_PATH));
  const L = rowsOf(await evaluate(float64, cholesky(matrixTensor(Khat))), 3);
  const [random, count] = [new HostRandom(0), 100_000];
  const products = Array.from({ length: count }, () => {
    const g = apply(
      L,
      L.map(() => random.normal()),
    );
    return pairs.map(([i, j]) => g[i] * g[j] - Khat[i][j]);
  });
  const columns = transposed(products);
  const [C] = await pairCovariance(PATH, ON_PATH, pairs);
  expectClose(matrixOf(3, 3, (a, b) => dot(columns[a], columns[b]) / count).flat(), C, 0.03);
});

test('the inducing edges and any pair have a positive semi-definite joint covariance, even from sampled neighbours', async () => {
  const weight = fc.double({ min: 0.01, max: 0.99, noNaN: true });
  const property = fc.asyncProperty(
    fc.nat(1000),
    fc.nat(2),
    weight,
    weight,
    async (seed, limit, first, second) => {
      const [X, edges, pairs] = [randomRows(8, 2, seed), pairsAmong(4), pairsAmong(8)];
      const layer = layerOf(X.slice(0, 4), randomQ(1, edges.length), [first, second], 1.7);
      const gp = linkGp(await domainOf(unweighted(8, seed), limit), layer, edgeList(edges), matrixTensor(X));
      const [i, j] = endsOf(pairs);
      const [Cuu, Cur, Crr, forth, back] = await evaluate(float64, [
        gp.inducingCovariance,
        gp.crossCovariance(i, j),
        gp.priorVariance(i, j),
        gp.marginals(i, j),
        gp.marginals(j, i),
      ]);
      const { inverse } = invert(rowsOf(Cuu, edges.length));
      transposed(rowsOf(Cur, pairs.length)).forEach((c, pair) =>
        expect(Crr[pair] - dot(c, apply(inverse, c))).toBeGreaterThan(-1e-8),
      );
      expectClose([...back.mean, ...back.variance], [...forth.mean, ...forth.variance], 1e-9);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test('the whole joint covariance is that of the dense definition, and has a Cholesky factor', async () => {
  const [adjacency, X, Z, edges, pairs] = [
    unweighted(5, 2),
    randomRows(5, 2, 2),
    randomRows(3, 2, 3),
    pairsAmong(3),
    pairsAmong(5),
  ];
  const P = convolutionOf(adjacency, LAMBDAS);
  const gp = linkGp(
    await domainOf(adjacency),
    layerOf(Z, priorQ(1, 3), LAMBDAS, 2),
    edgeList(edges),
    matrixTensor(X),
  );
  const [Cuu, Cur] = await evaluate(float64, [gp.inducingCovariance, gp.crossCovariance(...endsOf(pairs))]);
  expectClose(Cuu, pairKernel(kernelOf(Z, Z, 2), edges, edges).flat(), 1e-8);
  expectClose(Cur, transposed(pairKernel(product(P, kernelOf(X, Z, 2)), pairs, edges)).flat(), 1e-10);
  const [cross, Crr] = [
    rowsOf(Cur, pairs.length),
    pairKernel(sandwiched(P, kernelOf(X, X, 2)), pairs, pairs),
  ];
  const joint = [
    ...rowsOf(Cuu, 3).map((row, k) => [...row, ...cross[k]]),
    ...transposed(cross).map((row, k) => [...row, ...Crr[k]]),
  ];
  const L = rowsOf(await evaluate(float64, cholesky(matrixTensor(joint))), joint.length);
  expectClose(product(L, transposed(L)).flat(), joint.flat(), 1e-8);
});

test('limits that take every neighbour give a batch the whole graph’s means and variances; smaller ones change only variances', async () => {
  const [adjacency, X, Z] = [randomAdjacency(14, 7), randomRows(14, 2, 3), randomRows(4, 2, 4)];
  const moments = async (limit) => {
    const domain = await domainOf(adjacency, limit);
    const gp = linkGp(domain, layerOf(Z, randomQ(1, 6)), edgeList(pairsAmong(4)), matrixTensor(X));
    const nodes = nodeGp(domain, layerOf(Z, randomQ(3, 4)), [0, 1, 2], zeros([2, 3]), matrixTensor(X));
    const both = await evaluate(float64, [
      nodes,
      gp.marginals(
        ...endsOf([
          [0, 5],
          [3, 13],
          [8, 9],
        ]),
      ),
    ]);
    return ['mean', 'variance'].map((name) => both.flatMap((one) => [...one[name]]));
  };
  const [whole, all, few] = [await moments(0), await moments(14), await moments(2)];
  expectClose(all.flat(), whole.flat(), 1e-9);
  expectClose(few[0], whole[0], 1e-9);
  expect(Math.max(...few[1].map((value, k) => Math.abs(value - whole[1][k])))).toBeGreaterThan(1e-3);
});

test('a sample keeps to its limits, and to the row sums of S and S²', async () => {
  const adjacency = unweighted(14, 8, 0.1);
  const S = normalisedAdjacency(plus(adjacency, 1));
  const sampler = await samplerOf(graphOf(adjacency), { neighbours: 2, secondNeighbours: 1 });
  const { nodes, once, twice } = sampler.draw(new HostRandom(0));
  const totals = (rows) => rows.map((row) => row.reduce((a, b) => a + b));
  expectClose(totals(rowsOf(once, 4)), totals(S), 1e-12);
  expectClose(totals(rowsOf(twice, 4)), totals(product(S, S)), 1e-12);
  const [self, first, second] = nodes;
  expect([self, adjacency[0][first], adjacency[0][second], first === second]).toEqual([0, 1, 1, false]);
});
