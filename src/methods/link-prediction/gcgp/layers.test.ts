import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { apply, dot, invert, matrixOf, product, transposed } from '../../../../test/dense';
import { normalisedAdjacency, randomAdjacency } from '../../../../test/graphs';
import { graphOf } from '../../../../test/node-problems';
import { expectClose, expectTreeGradient, randomArray, toTensor } from '../../../../test/numeric';
import { inducingKl, posteriorWithFactor } from '../../../blocks/gp/sparse';
import { neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import {
  constantsLike,
  evaluate,
  HostRandom,
  matmul,
  randomKey,
  sub,
  tensor,
  transpose,
  zeros,
} from '../../../engine';
import { cholesky, triangularSolve } from '../../../kernels';
import { normalCdf } from '../../../tasks/gaussian-scores';
import { embeddingModel } from '../embeddings';
import { linkGp, nodeGp } from './layers';
import { meanFormOf } from './mean-form';
import { elboTerms } from './model';
import { samplerOf } from './neighbourhoods';
import { mixtureAt, scoresOf } from './predict';
import { convolvedPrior, fieldOf } from './prior';

const LAMBDAS = [0.5, 0.3];
const matrixTensor = (rows) => tensor(rows.flat(), [rows.length, rows[0].length]);
const rowsOf = (values, columns) =>
  matrixOf(values.length / columns, columns, (i, j) => values[i * columns + j]);
const randomRows = (rows, columns, seed) =>
  rowsOf(randomArray([rows, columns], seed, -1.5, 1.5).data, columns);
const plus = (a, amount) => a.map((row, i) => row.with(i, row[i] + amount));
const endsOf = (pairs) => [0, 1].map((end) => tensor(pairs.map((pair) => pair[end])));
const edgeList = (pairs) => ({
  source: Uint32Array.from(pairs, ([a]) => a),
  target: Uint32Array.from(pairs, ([, b]) => b),
});
const pairsAmong = (size, hasSelf = false) =>
  matrixOf(size, size, (i, j) => [i, j])
    .flat()
    .filter(([i, j]) => i < j || (hasSelf && i === j));
const unweighted = (size, seed, density = 0.3) =>
  randomAdjacency(size, seed, density).map((row) => row.map(Math.sign));

async function domainOf(adjacency, limit, jitter = 1e-10) {
  const graph = graphOf(adjacency);
  const sampler = limit && (await samplerOf(graph, { neighbours: limit, secondNeighbours: limit }));
  const sampled = sampler && constantsLike(sampler.empty, sampler.draw(new HostRandom(0)));
  return { S: neighbourhoodsOf(graph).symmetric, sampled, jitter };
}

const priorQ = (units, count) => ({
  mean: zeros([units, count]),
  logSds: zeros([units, count]),
  shear: zeros([units, count, count]),
});
const randomQ = (units, count) =>
  Object.fromEntries(
    Object.entries(priorQ(units, count)).map(([name, { shape }], k) => [
      name,
      toTensor(randomArray(shape, k, -0.6, 0.6)),
    ]),
  );

function layerOf(Z, q, lambdas = LAMBDAS, variance = 1) {
  const [count, depth] = [Z.length, Z[0].length];
  const kernel = {
    inducing: tensor(Z.flat(), [1, count, depth]),
    logLengths: zeros([1, depth]),
    logSd: tensor([Math.log(variance) / 2], [1, 1]),
  };
  return { kernel, convolution: tensor(lambdas.map((lambda) => Math.log(lambda / (1 - lambda)))), q };
}

// The model in dense matrices, straight from its definition.
const kernelOf = (a, b, variance = 1) =>
  matrixOf(
    a.length,
    b.length,
    (i, j) => variance * Math.exp(-(Math.hypot(...a[i].map((value, d) => value - b[j][d])) ** 2) / 2),
  );
function convolutionOf(adjacency, lambdas) {
  const S = normalisedAdjacency(plus(adjacency, 1));
  const mixed = (lambda) =>
    plus(
      S.map((row) => row.map((value) => lambda * value)),
      1 - lambda,
    );
  return lambdas.map(mixed).reduce(product, mixed(0));
}
const sandwiched = (P, K) => product(product(P, K), transposed(P));
const pairKernel = (K, rows, columns) =>
  rows.map(([i, j]) => columns.map(([a, b]) => K[i][a] * K[j][b] + K[i][b] * K[j][a]));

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

async function smallSetup(q, level) {
  const [adjacency, X, edges] = [unweighted(7, 3), randomRows(7, 2, 4), pairsAmong(4)];
  const architecture = { inputs: matrixTensor(X), inducingEdges: edgeList(edges) };
  const parameters = { hidden: [], link: layerOf(randomRows(4, 2, 5), q), level: tensor([level], []) };
  return { adjacency, X, backend: float64, domain: await domainOf(adjacency), architecture, parameters };
}

test('q at the prior has no KL, the prior’s variance, and probabilities of a half', async () => {
  const [setup, pairs] = [await smallSetup(priorQ(1, 6), 0), pairsAmong(7)];
  const { p, doubt } = scoresOf(await mixtureAt(setup, [setup.X.flat()], edgeList(pairs)));
  const C = pairKernel(
    sandwiched(convolutionOf(setup.adjacency, LAMBDAS), kernelOf(setup.X, setup.X)),
    pairs,
    pairs,
  );
  expectClose(
    doubt,
    C.map((row, k) => row[k]),
    1e-9,
  );
  expectClose(
    p,
    pairs.map(() => 0.5),
    1e-12,
  );
  expectClose(await evaluate(float64, inducingKl(setup.parameters.link.q)), 0, 1e-12);
});

test('draws mix by the law of total variance, and their probabilities are averaged', async () => {
  const [setup, pairs] = [await smallSetup(randomQ(1, 6), 0.4), edgeList(pairsAmong(7))];
  const draws = [setup.X.flat(), randomRows(7, 2, 9).flat()];
  const [a, b, both] = await Promise.all(
    [[draws[0]], [draws[1]], draws].map((some) => mixtureAt(setup, some, pairs)),
  );
  expectClose(
    both.variance,
    a.variance.map((own, k) => (own + b.variance[k]) / 2 + (a.mean[k] - b.mean[k]) ** 2 / 4),
    1e-12,
  );
  const [first, second] = [a, b].map((one) =>
    one.mean.map((mean, k) => normalCdf(mean / Math.sqrt(1 + one.variance[k]))),
  );
  expectClose(
    scoresOf(both).p,
    first.map((p, k) => (p + second[k]) / 2),
    1e-6,
  );
  expectClose(
    scoresOf(a).interval[0],
    a.mean.map((mean, k) => normalCdf(mean - 1.644854 * Math.sqrt(a.variance[k]))),
    1e-6,
  );
});

test('drafts give the posterior mean, and the search finds its highest non-links', async () => {
  const [setup, pairs] = [await smallSetup(randomQ(1, 6), 0.4), pairsAmong(7)];
  const draws = [setup.X.flat()];
  const { mean } = await mixtureAt(setup, draws, edgeList(pairs));
  const draft = embeddingModel(float64, graphOf(setup.adjacency), () => meanFormOf(setup, draws));
  expectClose((await draft.score(edgeList(pairs), 'draft')).p, mean.map(normalCdf), 1e-6);
  const free = pairs.filter(([i, j]) => !setup.adjacency[i][j]);
  expect(await draft.search(3)).toEqual(
    edgeList(free.toSorted((a, b) => mean[pairs.indexOf(b)] - mean[pairs.indexOf(a)]).slice(0, 3)),
  );
});

const NOISE = 0.3;

/** With y ~ N(r, NOISE) and r = Aᵀv, the best q(v) has the precision I + A Aᵀ / NOISE. */
async function bestQ(Kuu, Kur, y) {
  const A = rowsOf(
    await evaluate(float64, triangularSolve(cholesky(matrixTensor(Kuu)), matrixTensor(Kur))),
    y.length,
  );
  const covariance = invert(plus(product(A, transposed(A)), NOISE)).inverse.map((row) =>
    row.map((value) => value * NOISE),
  );
  const mean = apply(covariance, apply(A, y)).map((value) => value / NOISE);
  return posteriorWithFactor(
    tensor(mean, [1, mean.length]),
    cholesky(tensor(covariance.flat(), [1, mean.length, mean.length])),
  );
}

/** The first rows of K are those that y observes. */
async function expectDenseGp(marginals, q, K, y) {
  const [{ mean, variance }, [kl]] = await evaluate(float64, [marginals, inducingKl(q)]);
  const cross = K.map((row) => row.slice(0, y.length));
  const { inverse, logDet } = invert(plus(cross.slice(0, y.length), NOISE));
  expectClose(mean, apply(cross, apply(inverse, y)), 1e-6);
  expectClose(
    variance,
    cross.map((row, i) => K[i][i] - dot(row, apply(inverse, row))),
    1e-6,
  );
  const fit = y.reduce(
    (total, value, i) =>
      total - ((value - mean[i]) ** 2 + variance[i]) / (2 * NOISE) - Math.log(2 * Math.PI * NOISE) / 2,
    0,
  );
  expectClose(fit - kl, -(dot(y, apply(inverse, y)) + logDet + y.length * Math.log(2 * Math.PI)) / 2, 1e-6);
}

test.each([0, 1, 2])(
  'with Z = X and the best q, a Node-GP of %i convolutions is the dense GP',
  async (convolutions) => {
    const [adjacency, X, [y]] = [unweighted(6, 4), randomRows(6, 3, 6), randomRows(1, 4, 7)];
    const [P, K] = [convolutionOf(adjacency, LAMBDAS.slice(0, convolutions)), kernelOf(X, X, 1.5)];
    const q = await bestQ(K, transposed(product(P, K).slice(0, 4)), y);
    const marginals = nodeGp(
      await domainOf(adjacency),
      layerOf(X, q, LAMBDAS, 1.5),
      [convolutions],
      zeros([3, 1]),
      matrixTensor(X),
    );
    await expectDenseGp(marginals, q, sandwiched(P, K), y);
  },
);

test('with a complete inducing graph on X and the best q, the Link-GP is the dense GP', async () => {
  const [adjacency, X, [y]] = [unweighted(5, 5), randomRows(5, 3, 8), randomRows(1, 7, 9)];
  const [edges, pairs] = [pairsAmong(5, true), pairsAmong(5)];
  const [P, K] = [convolutionOf(adjacency, LAMBDAS), kernelOf(X, X, 1.5)];
  const q = await bestQ(
    pairKernel(K, edges, edges),
    transposed(pairKernel(product(P, K), pairs.slice(0, 7), edges)),
    y,
  );
  const gp = linkGp(await domainOf(adjacency), layerOf(X, q, LAMBDAS, 1.5), edgeList(edges), matrixTensor(X));
  await expectDenseGp(gp.marginals(...endsOf(pairs)), q, pairKernel(sandwiched(P, K), pairs, pairs), y);
});

test('at the prior, each group of units has its own convolution of the mean function and of the kernel', async () => {
  const [adjacency, X, W] = [unweighted(6, 6), randomRows(6, 2, 1), randomRows(2, 6, 2)];
  const units = nodeGp(
    await domainOf(adjacency),
    layerOf(X.slice(0, 3), priorQ(6, 3)),
    [0, 1, 2],
    matrixTensor(W),
    matrixTensor(X),
  );
  const { mean, variance } = await evaluate(float64, units);
  const P = [0, 0, 1, 1, 2, 2].map((count) => convolutionOf(adjacency, LAMBDAS.slice(0, count)));
  expectClose(mean, matrixOf(6, 6, (i, u) => product(P[u], product(X, W))[i][u]).flat(), 1e-9);
  expectClose(variance, matrixOf(6, 6, (i, u) => sandwiched(P[u], kernelOf(X, X))[i][i]).flat(), 1e-9);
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

test.each([
  ['whole', 0, backends.slice(0, 2)],
  ['sampled', 2, backends],
])('the deep ELBO on the %s graph has the gradient of finite differences', async (_, limit, some) => {
  const domain = await domainOf(unweighted(6, 9), limit, 1e-4);
  const architecture = {
    inputs: matrixTensor(randomRows(6, 2, 1)),
    groups: [0, 1, 2],
    meanMaps: [matrixTensor(randomRows(2, 3, 2))],
    inducingEdges: edgeList(pairsAmong(3)),
  };
  const parameters = {
    hidden: [layerOf(randomRows(2, 2, 3), randomQ(3, 2))],
    link: layerOf(randomRows(3, 3, 4), randomQ(1, 3)),
    level: tensor([0.2], []),
  };
  const batch = [
    ...endsOf([
      [0, 1],
      [2, 5],
      [3, 4],
    ]),
    tensor([1, -1, 1]),
  ];
  const elbo = (given) => {
    const { fit, kl } = elboTerms(domain, architecture, given, batch, randomKey(0));
    return sub(fit, kl);
  };
  await expectTreeGradient(some, elbo, parameters);
});
