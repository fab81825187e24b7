import { test } from 'vitest';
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
import { expectClose, expectTreeGradient } from '../../../../test/numeric';
import { inducingKl, posteriorWithFactor } from '../../../blocks/gp/sparse';
import { evaluate, randomKey, sub, tensor, zeros } from '../../../engine';
import { cholesky, triangularSolve } from '../../../kernels';
import { linkGp, nodeGp } from './layers';
import { elboTerms } from './model';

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
