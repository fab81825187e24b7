import { expect, test } from 'vitest';
import { float64 } from '../../../../test/backends';
import {
  LAMBDAS,
  matrixTensor,
  randomRows,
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
import { graphOf } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { inducingKl } from '../../../blocks/gp/sparse';
import { evaluate, tensor } from '../../../engine';
import { normalCdf } from '../../../tasks/gaussian-scores';
import { embeddingModel } from '../embeddings';
import { meanFormOf } from './mean-form';
import { mixtureAt, scoresOf } from './predict';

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
