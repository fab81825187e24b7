import fc from 'fast-check';
import { expect, test } from 'vitest';
import { randomAdjacency } from '../../../../test/graphs';
import {
  allPicks,
  combinations,
  exactProbability,
  expectUnbiased,
  logJoint,
  logSequential,
  mixtureOf,
  patternOf,
  randomMixture,
  total,
  upTo,
  visitsFor,
} from '../../../../test/neighbour-mixtures';
import { expectClose } from '../../../../test/numeric';
import { HostRandom } from '../../../engine';
import { withSelfBias } from './examine';
import { Urns } from './mixture';
import {
  condition,
  decodeGreedily,
  drawLabelling,
  marginals,
  pairProbability,
  sweepKnown,
} from './posterior';
import { scoreGradient } from './score-gradient';
import { pairBound, sweep } from './sweep';

const pattern = patternOf([
  [0, 1, 0],
  [1, 0, 1],
  [0, 1, 0],
]);
const path = mixtureOf(pattern, [2, 1, 1, 1, 1, 3], upTo(7).fill(1));
const [NODES, Y] = [
  [0, 1, 2],
  [0, 0, 1],
];
const LABELLINGS = combinations(NODES.map(() => [0, 1]));
const NONE = Int32Array.of(-1, -1, -1);

const boundOf = (visits) => total(visits.map(({ logEvidence }) => logEvidence));
const enumeratedBound = (mixture, nodes, labels) =>
  total(
    allPicks(mixture, nodes, labels).map((picks) => {
      const logQ = logSequential(mixture, picks);
      return Math.exp(logQ) * (logJoint(mixture, picks) - logQ);
    }),
  );

test('the two ends of a path are correlated through their common neighbour', () => {
  const urns = new Urns(path);
  expectClose(
    [urns.probability(0, 0), urns.probability(2, 0), urns.pairProbability(0, 0, 2, 0)],
    [7 / 12, 3 / 8, 23 / 96],
    1e-12,
  );
});

test('ancestral draws have the enumerated frequencies', () => {
  const exact = LABELLINGS.map((labels) => exactProbability(path, NODES, labels));
  expectClose([exact[0], exact[1], total(exact)], [577 / 4320, 713 / 4320, 1], 1e-10);
  const random = new HostRandom(1);
  const shares = exact.map(() => 0);
  for (let i = 0; i < 40_000; i++)
    shares[parseInt(drawLabelling(path, NONE, random).labels.join(''), 2)] += 1 / 40_000;
  expectClose(shares, exact, 0.006);
});

test('R is log p(y, c) − log q(c | y), for every c and every order', () => {
  for (const order of combinations([NODES, NODES, NODES]).filter((nodes) => new Set(nodes).size === 3))
    for (const picks of allPicks(
      path,
      order,
      order.map((node) => Y[node]),
    ))
      expectClose(boundOf(visitsFor(path, picks)), logJoint(path, picks) - logSequential(path, picks), 1e-10);
});

test('sweeps draw from q: the mean of R is the bound, and that of exp R is p(y)', () => {
  const all = allPicks(path, NODES, Y);
  const chances = all.map((picks) => Math.exp(logSequential(path, picks)));
  const meanOf = (f) => total(all.map((picks, i) => chances[i] * f(boundOf(visitsFor(path, picks)))));
  expectClose([meanOf((r) => r), Math.log(meanOf(Math.exp))], [-1.804265, -1.801529], 1e-6);

  const random = new HostRandom(2);
  const nameOf = (picks) => picks.map(({ entry }) => entry).join();
  const drawn = upTo(30_000).map(() => nameOf(sweep(new Urns(path), NODES, Int32Array.from(Y), random)));
  expectClose(
    all.map(nameOf).map((name) => drawn.filter((one) => one === name).length / drawn.length),
    chances,
    0.007,
  );
});

test('the mean of the score-function estimator is the gradient of the bound', () => {
  const mixture = randomMixture(pattern, 2, 3);
  const sweepsIn = (order) =>
    allPicks(
      mixture,
      order,
      order.map((node) => Y[node]),
    ).map((picks) => {
      const visits = visitsFor(mixture, picks);
      return {
        visits,
        terms: visits.map(({ logEvidence }) => logEvidence),
        chance: Math.exp(logSequential(mixture, picks)),
      };
    });
  const estimates = combinations([sweepsIn(NODES), sweepsIn([2, 0, 1])]).map((two) => ({
    ...scoreGradient(mixture, two),
    chance: two[0].chance * two[1].chance,
  }));
  expectUnbiased(
    mixture,
    estimates,
    (at) => (enumeratedBound(at, NODES, Y) + enumeratedBound(at, [2, 0, 1], [1, 0, 0])) / 6,
  );
});

test('with a large γ, every sweep gives the cross-entropy', () => {
  const random = new HostRandom(4);
  for (let i = 0; i < 20; i++)
    expectClose(
      boundOf(sweepKnown(withSelfBias(path, 40), Int32Array.from(Y), random).visits),
      Math.log((2 / 3) * (1 / 2) * (3 / 4)),
      1e-12,
    );
});

test('on any graph, the pair probability and its bound are those of enumeration', () => {
  const [node, label] = [fc.nat(5), fc.nat(2)];
  fc.assert(
    fc.property(fc.nat(1000), node, label, node, label, (seed, i, k, h, l) => {
      fc.pre(i !== h);
      const mixture = randomMixture(patternOf(randomAdjacency(6, seed, 0.3)), 3, seed);
      const urns = new Urns(mixture);
      const exact = exactProbability(mixture, [i, h], [k, l]);
      expectClose(urns.pairProbability(i, k, h, l), exact, 1e-10);
      expectClose(pairBound(urns, i, k, h, l), enumeratedBound(mixture, [i, h], [k, l]), 1e-9);
      expect(pairBound(urns, i, k, h, l)).toBeLessThan(Math.log(exact) + 1e-9);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('given one label, where q is exact, predictions follow Bayes’ rule', () => {
  const posterior = condition(path, Int32Array.of(0, -1, -1), 20_000, 5);
  expectClose(marginals(posterior).subarray(4), [23 / 56, 33 / 56], 1e-3);
  expectClose(pairProbability(posterior, 1, 0, 2, 1), 713 / 4320 / (7 / 12), 1e-3);
  expectClose([pairProbability(posterior, 0, 1, 2, 1), pairProbability(posterior, 2, 0, 2, 1)], [0, 0], 0);
});

test('greedy decoding lets the surest node turn one that shares its lender', () => {
  // Node 2 borrows only from node 1, whose urn is nearly empty and leans to class 1. So does node 1, half of the time.
  const weights = Array.from(pattern.column, (j, entry) =>
    Number(['0,0', '1,0', '1,1', '2,1'].includes(`${pattern.row[entry]},${j}`)),
  );
  const posterior = condition(mixtureOf(pattern, [99, 1, 0.009, 0.011, 1, 1], weights), NONE, 200, 6);
  const probabilities = marginals(posterior);
  expectClose(probabilities.subarray(4), [0.45, 0.55], 1e-9);
  // After y₁ = 0, p(y₂ = 0) = 0.45 + (0.45 / 1.44) (0.55 / 1.02) = 0.62.
  expect([...decodeGreedily(posterior, probabilities, 6)]).toEqual([0, 0, 0]);
  expect(marginals(posterior)).toEqual(probabilities);
});
