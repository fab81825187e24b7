import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { apply, dot, invert, matrixOf } from '../../../../test/dense';
import { lagRows, testDynamicsMethod } from '../../../../test/dynamics-methods';
import { expectClose, randomValues } from '../../../../test/numeric';
import { pushAll, testOnlineMethod } from '../../../../test/online-methods';
import { NO_SCALING } from '../../../blocks/scaling';
import { logGamma } from '../../../data/statistics';
import {
  div,
  evaluate,
  full,
  mean,
  normal,
  randomKey,
  reshape,
  square,
  tensor,
  zeros,
} from '../../../engine';
import { eye } from '../../../kernels';
import { openStream } from '../../../notebook/stream';
import { resolveSettings } from '../../settings';
import { rfGpSsm } from '.';
import { weighLayers } from './filter';
import { fused } from './fusion';
import { learner } from './learner';
import { drawFrom, featuresOf, logDensity, predictive, updated } from './regression';

describe('rf-gp-ssm', () => {
  testDynamicsMethod('rf-gp-ssm', {
    brief: {},
    length: 250,
    tiny: { members: 2, particles: 4, features: 3, layers: '1' },
  });
  testOnlineMethod('rf-gp-ssm', { members: 6, particles: 16, features: 10, warmUp: 20, keepAndDrop: true });
});

test('features have unit length, and their products tend to the kernel', async () => {
  const phi = await evaluate(
    float64,
    featuresOf(div(normal(randomKey(1), [1, 2, 10_000]), 1.5), tensor([0, 1, 1, 2.5], [1, 2, 2])),
  );
  const [a, b] = [phi.subarray(0, 20_000), phi.subarray(20_000)];
  expectClose(dot(a, a), 1, 1e-10);
  expectClose(dot(a, b), Math.exp(-3.25 / 2 / 1.5 ** 2), 0.04);
});

test.each(backends)(
  'updates in any order give the batch posterior, and the densities its evidence, on $label',
  ({ backend, tolerance }) => {
    const [W, nu, b0] = [[0.7, -1.9], 6, 0.24];
    const pairs = randomValues(5, 1, -2, 2).map((x, i) => [x, randomValues(5, 2)[i]]);
    const rows = pairs.map(([x]) =>
      [...W.map((w) => Math.sin(w * x)), ...W.map((w) => Math.cos(w * x))].map((value) => value / Math.SQRT2),
    );
    const { inverse: P, logDet } = invert(
      matrixOf(4, 4, (i, j) => rows.reduce((total, row) => total + row[i] * row[j], Number(i === j))),
    );
    const moment = P.map((_, i) => rows.reduce((total, row, n) => total + row[i] * pairs[n][1], 0));
    const b = pairs.reduce((total, [, z]) => total + z * z, b0) - dot(moment, apply(P, moment));
    const evidence =
      logGamma((nu + 5) / 2) -
      logGamma(nu / 2) +
      (nu * Math.log(b0) - (nu + 5) * Math.log(b) - logDet - 5 * Math.log(Math.PI)) / 2;
    const inOrder = async (order) => {
      let regression = {
        frequencies: tensor(W, [1, 1, 2]),
        weights: zeros([1, 1, 4, 1]),
        P: reshape(eye(4), [1, 1, 4, 4]),
        b: full([1, 1, 1, 1], b0),
      };
      const densities = order.map((pair, n) => {
        const [[x, z], degrees] = [pair.map((value) => full([1, 1, 1], value)), full([], nu + n)];
        const density = logDensity(predictive(regression, x), degrees, z);
        regression = updated(regression, degrees, x, z, 1, 1);
        return density;
      });
      const found = await evaluate(backend, { ...regression, densities });
      const total = found.densities.reduce((sum, [value]) => sum + value, 0);
      expectClose(
        [...found.P, ...found.weights, ...found.b, total],
        [...P.flat(), ...apply(P, moment), b, evidence],
        Math.max(1e-6, 5 * tolerance),
      );
    };
    return fc.assert(fc.asyncProperty(fc.shuffledSubarray(pairs, { minLength: 5 }), inOrder), {
      seed: 1,
      numRuns: 2,
    });
  },
);

test('a Student-t draw has the variance b s / (ν − 2)', async () => {
  const draws = drawFrom(
    { expected: zeros([1, 100_000, 1]), spread: full([], 3) },
    full([], 8),
    randomKey(1),
  );
  expectClose(await evaluate(float64, mean(square(draws))), 0.5, 0.01);
});

const learnerWith = (chosen) =>
  learner(
    { scalings: [NO_SCALING], controls: 0, seed: 0 },
    resolveSettings(rfGpSsm, 'quick', { features: 4, members: 3, warmUp: 0, ...chosen }),
  );
const sampleOf = (y) => ({
  y: tensor([y]),
  mask: tensor([1]),
  controls: zeros([0]),
  learns: full([], 1),
  restarts: zeros([]),
});
const after = ({ initial, step }, readings) =>
  readings.reduce((state, y, t) => step(state, sampleOf(y), randomKey(t)).state, initial);

test('with one particle, the two forms agree, and so do the three ways to weigh one layer', async () => {
  const statesFor = (choices) =>
    evaluate(
      float64,
      choices.map((chosen) => after(learnerWith(chosen), [0.3, -1, 0.5]).members),
    );
  const [shared, own] = await statesFor(
    ['shared', 'per-particle'].map((form) => ({ form, particles: 1, layers: '2,1' })),
  );
  shared.arrows.forEach((arrow, l) => expectClose(own.arrows[l].weights, arrow.weights, 1e-12));
  const [first, ...others] = await statesFor(
    ['estimate', 'marginal', 'root'].map((layerWeights) => ({ layerWeights, particles: 5 })),
  );
  expect(others).toEqual([first, first]);
});

test('members that predict alike keep equal weights', async () => {
  // Before any data, every member predicts the prior, whatever its frequencies.
  expectClose(
    await evaluate(float64, after(learnerWith({}), [2]).logWeights),
    Array(3).fill(-Math.log(3)),
    1e-9,
  );
});

test('a lower layer is weighed by the next one’s estimate, or by all its particles', async () => {
  const of = (...values) => tensor(values, [1, 2, 1]);
  const descent = {
    inputs: [of(0, 0), of(0, 0), of(1, 3)],
    predictions: [0, 1, 2].map((l) => ({ expected: of(l, -l), spread: of(1, 1) })),
  };
  const cauchy = (error) => 1 / (Math.PI * (1 + error * error));
  const w = cauchy(1 - 2) / (cauchy(1 - 2) + cauchy(1 + 2));
  const found = await evaluate(
    float64,
    [false, true].map((isMarginal) => weighLayers(descent, full([], 1), sampleOf(1), isMarginal)[0]),
  );
  expectClose(
    found[0].map(Math.exp),
    [1, -1].map((at) => cauchy(w + 3 * (1 - w) - at)),
    1e-5,
  );
  expectClose(
    found[1].map(Math.exp),
    [1, -1].map((at) => w * cauchy(1 - at) + (1 - w) * cauchy(3 - at)),
    1e-5,
  );
});

test('fusing shifted, scaled, mirrored and rotated copies of a path returns that path', () => {
  const [x, y] = [randomValues(20, 1), randomValues(20, 2)];
  const change = fc.record({
    angle: fc.integer({ min: 0, max: 62 }),
    scale: fc.integer({ min: 1, max: 50 }),
    mirror: fc.constantFrom(1, -1),
    shift: fc.integer({ min: -9, max: 9 }),
  });
  const copyOf = ({ angle, scale, mirror, shift }) =>
    [
      [Math.cos(angle), -Math.sin(angle)],
      [mirror * Math.sin(angle), mirror * Math.cos(angle)],
    ].flatMap(([a, b]) => x.map((_, t) => shift + scale * (a * x[t] + b * y[t])));
  const returnsIt = async (changes) => {
    const paths = tensor([...copyOf(changes[0]), ...x, ...y, ...copyOf(changes[1])], [3, 2, 20]);
    expectClose(
      (await evaluate(float64, fused(paths, tensor([0.3, 0.4, 0.3]), full([], 1)))).mean,
      [...x, ...y],
      1e-9,
    );
  };
  return fc.assert(fc.asyncProperty(fc.tuple(change, change), returnsIt), { seed: 1, numRuns: 10 });
});

test.each([
  { form: 'per-particle', members: 6, particles: 24, features: 10 },
  { layers: '2,2', layerWeights: 'marginal' },
  { layers: '2,2', keepAndDrop: true },
])('%j learns a linear lag', async (chosen) => {
  const rows = lagRows(400);
  const steps = await pushAll(
    await openStream('rf-gp-ssm', { targets: ['y'], controls: ['u'], settings: { members: 12, ...chosen } }),
    rows,
  );
  // Its mean misses by 1.3.
  expect(
    Math.hypot(...steps.map(({ prediction }, t) => prediction.y.mean - rows[t].y).slice(-100)) / 10,
  ).toBeLessThan(0.6);
});
