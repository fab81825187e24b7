import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectClose } from '../../../test/numeric';
import { moleculeFromSmiles } from '../../data/molecules/chemistry';
import { momentsOf } from '../../data/statistics';
import { HostRandom } from '../../engine';
import { corruptionAt } from './corruption';
import { MaskedSchedule } from './schedule';

const PAPER = new MaskedSchedule({ levels: 200, hold: 10, largestBeta: 0.05 });
const keptUpTo = ({ beta }, t) => beta.subarray(1, t + 1).reduce((kept, lost) => kept * (1 - lost), 1);

test('with every atom always selected, the marginals and the reverse step are those of DDPM, for any k', () =>
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 1, max: 60 }), (hold, t) => {
      const schedule = new MaskedSchedule({ levels: 60, hold, largestBeta: 0.1 });
      const [now, before, beta] = [keptUpTo(schedule, t), keptUpTo(schedule, t - 1), schedule.beta[t]];
      const { signal, variance } = schedule.marginal(t, schedule.expectation(schedule.finished(t), 1), true);
      const { growth, drift, spread } = schedule.reverse(t, 1);
      expectClose(
        [signal, variance, growth, drift, spread],
        [
          now,
          1 - now,
          (1 - beta) ** -0.5,
          beta / Math.sqrt(1 - now),
          Math.sqrt((beta * (1 - before)) / (1 - now)),
        ],
        1e-10,
      );
    }),
  ));

test('the schedule of 200 steps has its reference values', () => {
  const state = PAPER.expectation(10, 0.5);
  expect(PAPER.plainSigma(200)).toBeCloseTo(12.8171, 4);
  expectClose(
    [state, PAPER.marginal(105, state, true), PAPER.marginal(105, state, false)].flatMap(Object.values),
    [0.753248, 0.1212, 0.657316, 0.233122, 0.753248, 0.1212],
    1e-6,
  );
  expect([10, 11, 200].map((t) => PAPER.finished(t))).toEqual([0, 1, 19]);
});

test('the expectation state is the chain averaged over all 2⁴ sequences of masks', () => {
  const schedule = new MaskedSchedule({ levels: 25, hold: 5, largestBeta: 0.3 });
  // The coefficients of R_0 and of the four intervals' noises.
  const mean = [0, 0, 0, 0, 0];
  for (let sequence = 0; sequence < 16; sequence++) {
    let own = [1, 0, 0, 0, 0];
    for (let j = 1; j <= 4; j++) {
      const B = (sequence >> (j - 1)) & 1 ? keptUpTo(schedule, 5 * j) / keptUpTo(schedule, 5 * j - 5) : 1;
      own = own.map((value) => Math.sqrt(B) * value).with(j, Math.sqrt(1 - B));
    }
    own.forEach((value, i) => (mean[i] += value / 16));
  }
  const { signal, variance } = schedule.expectation(4, 0.5);
  expectClose([Math.sqrt(signal), variance], [mean[0], Math.hypot(...mean.slice(1)) ** 2], 1e-12);
});

test('every atom has its own noise, and none is left without', () => {
  const [butane, random] = [moleculeFromSmiles('CCCC'), new HostRandom(0)];
  const { selected, sigma } = corruptionAt(105, butane, PAPER, 'expectation', random);
  expectClose(
    sigma,
    Array.from(selected, (isIn) => Math.sqrt(isIn ? 0.233122 / 0.657316 : 0.1212 / 0.753248)),
    1e-5,
  );
  expect(new Set(selected).size).toBe(2);
  const early = corruptionAt(9, butane, PAPER, 'expectation', random);
  expectClose(
    early.sigma,
    Array.from(early.selected, (isIn) => Math.sqrt(1 / keptUpTo(PAPER, isIn ? 9 : 3) - 1)),
    1e-10,
  );
  for (const [smiles, masking] of [
    ['C', 'expectation'],
    ['CCCC', 'none'],
  ])
    for (const sd of corruptionAt(105, moleculeFromSmiles(smiles), PAPER, masking, random).sigma)
      expect(sd).toBeCloseTo(Math.sqrt(1 / keptUpTo(PAPER, 105) - 1), 10);
});

test('drawn histories of masks keep, on average, the signal of the expectation state', () => {
  const [ethanol, random] = [moleculeFromSmiles('CCO'), new HostRandom(1)];
  // Here a + v = 1, so √a = 1 / √(1 + σ²).
  const { mean, sd } = momentsOf(
    Array.from({ length: 1000 }, () => corruptionAt(101, ethanol, PAPER, 'history', random)).flatMap(
      ({ sigma, selected }) => (selected[0] ? [] : [(1 + sigma[0] ** 2) ** -0.5]),
    ),
  );
  expect(sd).toBeGreaterThan(0.03);
  expect(Math.abs(mean - Math.sqrt(0.753248))).toBeLessThan((4 * sd) / Math.sqrt(450));
});
