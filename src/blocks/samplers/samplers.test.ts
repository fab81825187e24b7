import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../test/backends';
import { conditionJointly } from '../../../test/joint-gaussian';
import { expectClose, randomValues } from '../../../test/numeric';
import { momentsOf } from '../../data/statistics';
import {
  addAll,
  div,
  evaluate,
  HostRandom,
  iterate,
  matmul,
  mul,
  randomKey,
  scan,
  slice,
  split,
  square,
  sub,
  sum,
  tensor,
  transpose,
  where,
  zeros,
} from '../../engine';
import { conditionalFilter } from './conditional-filter';
import { chainNormalityP, effectiveSizes, normalityP, splitRHats } from './diagnostics';
import { sghmcStart, sghmcStep } from './sghmc';

function keyed(step) {
  return ({ state, key }) => {
    const [next, now] = split(key);
    return { state: step(state, now), key: next };
  };
}

function drawsOf(step, start, shown, length) {
  return scan((before) => ({ carry: keyed(step)(before), output: shown(before.state) }), start, undefined, {
    length,
  }).outputs;
}

function hamiltonianDraws(logDensity, position, options, length) {
  const step = (isAdapting) => (state, key) =>
    sghmcStep(state, logDensity, key, { friction: 0.05, settling: 0.25, ...options, isAdapting });
  const tuned = iterate(2000, keyed(step(1)), { state: sghmcStart(position), key: randomKey(1) });
  return drawsOf(step(0), tuned, (state) => state.position, length);
}

const columnMoments = (values, width) =>
  Array.from({ length: width }, (_, j) => momentsOf(values.filter((_, i) => i % width === j)));

describe('Hamiltonian steps', () => {
  const [centres, sds] = [
    [3, -1, 0.5],
    [1, 0.3, 0.05],
  ];
  const gaussian = (x) => mul(sum(square(div(sub(x, tensor(centres)), tensor(sds)))), -0.5);

  test.each([
    [1, 0],
    [100, 0],
    [1, 0.25],
    [100, 0.25],
  ])('recover a Gaussian to a tenth with T = %d and settling %d', async (count, settling) => {
    const options = { stepSize: settling ? 0.05 : 0.01, count, settling };
    const draws = await evaluate(float64, hamiltonianDraws(gaussian, tensor(centres), options, 1_000_000));
    columnMoments(draws, 3).forEach(({ mean, sd }, j) =>
      expectClose([(mean - centres[j]) / sds[j], (sd / sds[j]) ** 2], [0, 1], 0.1),
    );
  });

  test('the mass follows the running means during burn-in, and is frozen after it', async () => {
    const step = (state, isAdapting) =>
      sghmcStep(state, (x) => mul(sum(x), -6), randomKey(0), {
        stepSize: 0.01,
        friction: 0.05,
        count: 2,
        settling: 0,
        isAdapting,
      });
    const twice = step(step(sghmcStart(zeros([1])), 1), 1);
    // With g = 3: (g₁, g₂, τ) goes from (1, 1, 1) to (2, 5, 1) to (2.5, 7, 1 + 1/5).
    for (const { meanGradient, meanSquare, memory } of await evaluate(float64, [twice, step(twice, 0)]))
      expectClose([...meanGradient, ...meanSquare, ...memory], [2.5, 7, 1.2], 1e-12);
  });

  test('a settling mass keeps the right spread even while it adapts', async () => {
    const step = (state, key) =>
      sghmcStep(state, (x) => mul(sum(square(x)), -50), key, {
        stepSize: 0.02,
        friction: 0.05,
        count: 100,
        settling: 0.25,
        isAdapting: 1,
      });
    const { state } = iterate(1000, keyed(step), { state: sghmcStart(zeros([2000])), key: randomKey(0) });
    expectClose(momentsOf(await evaluate(float32, state.position)).sd / 0.1, 1, 0.1);
  });
});

describe('with a linear transition', () => {
  const [A, Q, R] = [[0.9, 0.3, -0.3, 0.7], 0.2, 0.3];
  const y = [0.5, 1.2, NaN, -0.4, 0.3, 1];
  const exact = conditionJointly(
    {
      m1: [0, 0],
      P1: [
        [1, 0],
        [0, 1],
      ],
      at: () => ({
        A: [A.slice(0, 2), A.slice(2)],
        b: [0, 0],
        Q: [
          [Q, 0],
          [0, Q],
        ],
        H: [[1, 0]],
        d: [0],
        R: [[R]],
      }),
    },
    y.map((value) => [value]),
  );
  const rows = {
    y: tensor(y.map((value) => value || 0)),
    mask: tensor(y.map((value) => Number(!Number.isNaN(value)))),
    isFirst: tensor(y.map((_, t) => Number(t === 0))),
  };
  const logReadings = (x, row) => mul(sum(square(sub(slice(x, 0, 1), row.y)), 0), mul(row.mask, -0.5 / R));
  const model = {
    transition: (before, row) => ({
      mean: matmul(tensor(A, [2, 2]), before),
      variance: where(row.isFirst, 1, Q),
    }),
    logLikelihood: logReadings,
  };

  function expectSmoothed(draws) {
    columnMoments(draws, 12).forEach(({ mean, sd }, i) => {
      const variance = exact.cov[2 * i + (i % 2)];
      expectClose([(mean - exact.mean[i]) / Math.sqrt(variance), sd ** 2 / variance], [0, 1], 0.06);
    });
  }

  test('Hamiltonian steps match the smoother', async () => {
    const logDensity = (path) => {
      const x = transpose(path);
      const errors = sub(slice(x, 1, 6, 1), matmul(tensor(A, [2, 2]), slice(x, 0, 5, 1)));
      return addAll(
        mul(sum(square(slice(path, 0, 1))), -0.5),
        mul(sum(square(errors)), -0.5 / Q),
        sum(logReadings(x, rows)),
      );
    };
    const options = { stepSize: 0.15, count: 6 };
    expectSmoothed(await evaluate(float32, hamiltonianDraws(logDensity, zeros([6, 2]), options, 200_000)));
  });

  test.each([
    { particles: 20, ancestorSampling: false },
    { particles: 3, ancestorSampling: true },
  ])('particle Gibbs matches the smoother: %j', async (options) => {
    const sweep = (path, key) => conditionalFilter(model, rows, path, key, options);
    const start = { state: zeros([6, 2]), key: randomKey(2) };
    expectSmoothed(
      await evaluate(
        float32,
        drawsOf(sweep, start, (path) => path, 80_000),
      ),
    );
  });

  test.each(backends)('one particle returns its reference path, on $label', async ({ backend }) => {
    const reference = randomValues(12, 3);
    for (const ancestorSampling of [false, true]) {
      const options = { particles: 1, ancestorSampling };
      const path = conditionalFilter(model, rows, tensor(reference, [6, 2]), randomKey(0), options);
      expect([...(await evaluate(backend, path))]).toEqual(reference);
    }
  });

  test('the back ends sweep to the same path', async () => {
    const options = { particles: 8, ancestorSampling: true };
    const path = conditionalFilter(model, rows, zeros([6, 2]), randomKey(5), options);
    const expected = await evaluate(float64, path);
    expect(expected.some((value) => value !== 0)).toBe(true);
    for (const { backend } of backends) expectClose(await evaluate(backend, path), expected, 1e-3);
  });
});

describe('diagnostics', () => {
  function autoregressive(count, rho, seed) {
    const random = new HostRandom(seed);
    let x = random.normal();
    return Float64Array.from(
      { length: count },
      () => (x = rho * x + Math.sqrt(1 - rho ** 2) * random.normal()),
    );
  }

  test.each([0.5, 0.8])('an autoregression with ρ = %d is worth n (1 − ρ) / (1 + ρ) draws', async (rho) => {
    const count = 250_000;
    const [size] = await evaluate(float64, effectiveSizes(tensor(autoregressive(count, rho, 1), [count, 1])));
    expectClose(size / ((count * (1 - rho)) / (1 + rho)), 1, 0.15);
  });

  test('R̂ compares the halves of each column', async () => {
    const draws = tensor([0, 0, 2, 2, 4, 0, 6, 2], [4, 2]);
    // Within a half the variance is 2. The halves' means have variance 8, and 0.
    expectClose(await evaluate(float64, splitRHats(draws)), [Math.sqrt(0.5 + 4), Math.sqrt(0.5)], 1e-12);
  });

  test.each([
    [20, (t) => Math.sin(t * t), 0.19573399756256205],
    [50, (t) => Math.exp(Math.sin(t * t) + Math.sin(3 * t)), 8.798002566068892e-9],
    [200, (t) => Math.sin(t * t) + Math.sin(3 * t) + Math.sin(t ** 3 / 7), 0.8679865478959381],
  ])('the p-value of %d draws is that of scipy.stats.normaltest', (count, at, expected) => {
    expectClose(normalityP(Float64Array.from({ length: count }, (_, i) => at(i + 1))) / expected, 1, 1e-8);
  });

  test('a p-value does not depend on the units', () =>
    fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: 20, max: 200 }),
        fc.integer({ min: -5, max: 5 }),
        (seed, n, power) => {
          const draws = autoregressive(n, 0, seed);
          expectClose(normalityP(draws.map((x) => 300 - x * 10 ** power)), normalityP(draws), 1e-6);
        },
      ),
    ));

  test('too few draws, or equal ones, are not tested', () => {
    expect(normalityP(autoregressive(19, 0, 1))).toBeUndefined();
    expect(normalityP(new Float64Array(50).fill(2))).toBeUndefined();
  });

  test('a Gaussian chain is rejected about one time in twenty, but only once it is thinned', () => {
    const chains = Array.from({ length: 300 }, (_, seed) => autoregressive(1000, 0.9, seed));
    const rejected = (pOf) => chains.filter((chain) => pOf(chain) < 0.05).length / chains.length;
    expect(rejected(normalityP)).toBeGreaterThan(0.3);
    expect(rejected((chain) => chainNormalityP(chain, 1000 / 19))).toBeLessThan(0.1);
  });
});
