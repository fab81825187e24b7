import { expect, test } from 'vitest';
import { backends, float32 } from '../../../../../test/backends';
import { smallGraph } from '../../../../../test/class-methods';
import {
  allPicks,
  combinations,
  expectUnbiased,
  logJoint,
  logSequential,
  mixtureOf,
  randomMixture,
  total,
  upTo,
  visitsFor,
} from '../../../../../test/neighbour-mixtures';
import { openRun } from '../../../../../test/node-problems';
import { expectClose, expectTreeGradient, scalarOf } from '../../../../../test/numeric';
import { HostRandom } from '../../../../engine';
import { SparsePattern } from '../../../../kernels';
import { scoreGradient } from '../score-gradient';
import { freeFamily, gridPattern } from './families';
import { drawGrids, withEnergy } from './free-energy';
import { gibbsDraws, logPartition, meanField, randomIsing } from './grid';

function logTarget({ side, coupling, field }, spins) {
  const pulled = (cell) => ((cell + 1) % side ? spins[cell + 1] : 0) + (spins[cell + side] ?? 0);
  return total(spins.map((spin, cell) => spin * (field[cell] + coupling * pulled(cell))));
}

const ising = randomIsing(3, 0.4, 0.5, 1);
const STATES = combinations(upTo(9).map(() => [-1, 1]));
const LOG_Z = Math.log(total(STATES.map((spins) => Math.exp(logTarget(ising, spins)))));
const meanBound = (mixture, count) =>
  total(drawGrids(ising, mixture, count, new HostRandom(2)).map(({ terms }) => total(terms))) / count;

test('the transfer matrix and Gibbs sampling agree with enumeration', () => {
  expectClose(logPartition(ising), LOG_Z, 1e-12);
  const draws = gibbsDraws(ising, 8000, 3, new HostRandom(3));
  expectClose(
    total(draws.map((spins) => spins[0] * spins[4])) / draws.length,
    total(STATES.map((spins) => spins[0] * spins[4] * Math.exp(logTarget(ising, spins) - LOG_Z))),
    0.04,
  );
});

test('with L = I the bound is the mean-field free energy', () => {
  const { means, freeEnergy } = meanField(ising);
  const chanceOf = (spins) => spins.reduce((p, spin, cell) => (p * (1 + spin * means[cell])) / 2, 1);
  const enumerated = total(
    STATES.map((spins) => chanceOf(spins) * (Math.log(chanceOf(spins)) - logTarget(ising, spins))),
  );
  const alone = mixtureOf(
    gridPattern(ising, 0),
    [...means].flatMap((mean) => [1 - mean, 1 + mean]),
    upTo(9).fill(1),
  );
  expectClose([freeEnergy, meanBound(alone, 3)], [enumerated, enumerated], 1e-10);
});

test('the bound of any mixture is above −log Z', () => {
  for (const seed of upTo(5))
    expect(meanBound(randomMixture(gridPattern(ising, 1), 2, seed), 500)).toBeGreaterThan(-LOG_Z);
});

test('the estimator’s mean is the enumerated bound, and its gradient', () => {
  const square = randomIsing(2, 0.6, 0.5, 4);
  const ring = new SparsePattern(Uint32Array.of(0, 2, 4, 6, 8), Uint32Array.of(0, 1, 1, 3, 0, 2, 0, 3), 4);
  const mixture = randomMixture(ring, 2, 5);
  const order = [2, 0, 3, 1];
  const outcomes = combinations(order.map(() => [0, 1])).flatMap((labels) =>
    allPicks(mixture, order, labels),
  );
  const bound = (at) =>
    total(
      outcomes.map((picks) => {
        const spins = upTo(4).map((cell) => 2 * picks[order.indexOf(cell)].label - 1);
        const logP = logJoint(at, picks);
        return Math.exp(logP) * (logP - logSequential(at, picks) - logTarget(square, spins));
      }),
    ) / 4;
  const estimates = outcomes.map((picks) => ({
    ...scoreGradient(mixture, [
      withEnergy(square, visitsFor(mixture, picks), Float64Array.of(0.3, -0.5, 0.1, 0.8)),
    ]),
    chance: Math.exp(logJoint(mixture, picks)),
  }));
  expectClose(total(estimates.map(({ chance, value }) => chance * value)), bound(mixture), 1e-9);
  expectUnbiased(mixture, estimates, bound);
});

test('the free family has the right gradient', async () => {
  const { start, mixture } = freeFamily(ising, 1, meanField(ising).means);
  await expectTreeGradient(backends, (given) => scalarOf(Object.values(mixture(given))), start);
});

test.each(['free', 'cnn'])(
  'training takes the %s family below mean field, and not below the truth',
  async (family) => {
    const settings = { epochs: 1, ising: family, isingSide: 4, isingCoupling: 0.25, isingEpochs: 400 };
    using run = await openRun('nmm', smallGraph(), float32, { settings });
    const { metrics } = await run.trainToEnd();
    expect(metrics.isingBound + 3 * metrics.isingBoundError).toBeLessThan(metrics.isingMeanField);
    expect(metrics.isingBound).toBeGreaterThan(metrics.isingExact);
  },
);
