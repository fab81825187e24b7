import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../../../test/backends';
import { apply, dot, invert, matrixOf } from '../../../../test/dense';
import { expectClose, finiteDifferences, randomValues } from '../../../../test/numeric';
import { JITTER } from '../../../blocks/gp/sparse';
import { sghmcStart, sghmcStep } from '../../../blocks/samplers/sghmc';
import { momentsOf } from '../../../data/statistics';
import {
  add,
  arraysOf,
  evaluate,
  full,
  grad,
  leavesOf,
  less,
  mapTree,
  randomKey,
  scan,
  split,
  tensor,
  zeros,
} from '../../../engine';
import { resolveSettings } from '../../settings';
import { varianceOf } from '../transition';
import { ffvd } from '.';
import { compileChain } from './chain';
import {
  drawFunction,
  functionGiven,
  inducingValues,
  logCollapsed,
  logHyperPrior,
  logJoint,
} from './density';

// One state, three rows and two inducing points, written out densely.
const [Y, Z, LENGTH, SIGNAL, Q, R, C, b] = [[0.9, -0.2, 0.6], [-0.6, 0.7], 0.8, 0.5, 0.15, 0.3, 1.3, 0.2];
const k = (s, z) => SIGNAL * Math.exp(-(((s - z) / LENGTH) ** 2) / 2);
const logNormal = (error, variance) => -(error ** 2 / variance + Math.log(2 * Math.PI * variance)) / 2;
const logDense = (errors, covariance) => {
  const { inverse, logDet } = invert(covariance);
  return -(dot(errors, apply(inverse, errors)) + logDet + errors.length * Math.log(2 * Math.PI)) / 2;
};
const logEnds = (x) => Y.reduce((total, y, t) => total + logNormal(y - C * x[t] - b, R), logNormal(x[0], 1));
const L11 = Math.sqrt(SIGNAL * (1 + JITTER));
const L21 = k(...Z) / L11;
const L22 = Math.sqrt(L11 ** 2 - L21 ** 2);
const features = (s) => [k(s, Z[0]) / L11, (k(s, Z[1]) - (L21 * k(s, Z[0])) / L11) / L22];
const stepsOf = (x) => ({ a: x.slice(0, 2).map(features), e: [x[1] - x[0], x[2] - x[1]] });

function denseCollapsed(x) {
  const { a, e } = stepsOf(x);
  const penalty = (2 * SIGNAL - dot(a[0], a[0]) - dot(a[1], a[1])) / (2 * Q);
  return (
    logEnds(x) +
    logDense(
      e,
      matrixOf(2, 2, (s, t) => dot(a[s], a[t]) + Q * (s === t)),
    ) -
    penalty
  );
}

function denseConditional(x) {
  const { a, e } = stepsOf(x);
  const { inverse } = invert(
    matrixOf(2, 2, (i, j) => (i === j) + (a[0][i] * a[0][j] + a[1][i] * a[1][j]) / Q),
  );
  return {
    mean: apply(
      inverse,
      [0, 1].map((i) => (a[0][i] * e[0] + a[1][i] * e[1]) / Q),
    ),
    covariance: inverse,
  };
}

const hyperWith = (inducing) => ({
  gp: {
    inducing: tensor(inducing, [1, 2, 1]),
    logLengths: full([1, 1], Math.log(LENGTH)),
    logSd: full([1, 1], Math.log(SIGNAL) / 2),
  },
  logProcessSd: full([1, 1], Math.log(Q - 1e-6) / 2),
  C: full([1, 1], C),
  b: full([1, 1], b),
  logNoiseSd: full([1], Math.log(R - 1e-6) / 2),
});
const observed = {
  y: tensor(Y, [1, 3]),
  mask: full([1, 3], 1),
  controls: zeros([0, 3]),
  isFirst: tensor([1, 0, 0]),
  kernel: 'se',
  noiseOf: ({ logNoiseSd }) => varianceOf(logNoiseSd),
};
const unknownsAt = (x, v = [0, 0], inducing = Z) => ({
  x: tensor(x, [1, 3]),
  v: tensor(v, [1, 2]),
  hyper: hyperWith(inducing),
});

test('log q(x, v) − log N(v | P⁻¹r, P⁻¹) = log q(x), for any x and v', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const [x, v] = [randomValues(3, seed, -2, 2), randomValues(2, seed + 1, -2, 2)];
      const { mean, covariance } = denseConditional(x);
      const unknowns = unknownsAt(x, v);
      const [[joint], [collapsed], u] = await evaluate(float64, [
        logJoint(unknowns, observed),
        logCollapsed(unknowns, observed),
        inducingValues(unknowns, 'se'),
      ]);
      const conditional = logDense([v[0] - mean[0], v[1] - mean[1]], covariance);
      expectClose([joint - conditional, collapsed], [denseCollapsed(x), denseCollapsed(x)], 1e-9);
      expectClose(u, [L11 * v[0], L21 * v[0] + L22 * v[1]], 1e-5);
    }),
    { numRuns: 15 },
  ));

test('with inducing inputs at the transition’s inputs, the collapsed term is the dense marginal likelihood', async () => {
  const x = [0.4, -0.5, 0.3];
  const K = matrixOf(2, 2, (s, t) => k(x[s], x[t]) + Q * (s === t));
  const found = await evaluate(float64, logCollapsed(unknownsAt(x, [0, 0], x.slice(0, 2)), observed));
  expectClose(found, logEnds(x) + logDense(stepsOf(x).e, K), 3 * JITTER);
});

test('a gap has no reading term, and a second recording starts from the prior', async () => {
  const x = [0.4, -0.5, 0.3];
  const cut = { ...observed, mask: tensor([1, 0, 1], [1, 3]), isFirst: tensor([1, 0, 1]) };
  const a = features(x[0]);
  const step = logNormal(x[1] - x[0], dot(a, a) + Q) - (SIGNAL - dot(a, a)) / (2 * Q);
  const expected = logEnds(x) - logNormal(Y[1] - C * x[1] - b, R) + logNormal(x[2], 1) + step;
  expectClose(await evaluate(float64, logCollapsed(unknownsAt(x), cut)), expected, 1e-9);
});

test.each([logJoint, logCollapsed])('the gradient matches finite differences: %o', async (logDensity) => {
  const start = unknownsAt([0.4, -0.5, 0.3], [0.7, -0.2]);
  const at = (leaves) => {
    const unknowns = mapTree(start, (_, i) => leaves[i]);
    return add(logDensity(unknowns, observed), logHyperPrior(unknowns.hyper));
  };
  const arrays = arraysOf(await evaluate(float64, start)).map((values, i) => ({
    data: [...values],
    shape: leavesOf(start)[i].shape,
  }));
  const expected = (await finiteDifferences(at, arrays)).flat();
  for (const { backend, tolerance } of backends) {
    const actual = await evaluate(backend, grad(at)(leavesOf(start)));
    expectClose(
      actual.flatMap((values) => [...values]),
      expected,
      Math.max(1e-6, 50 * tolerance),
    );
  }
});

test.each(['Hamiltonian', 'exact'])(
  'with x fixed, %s draws of v have mean P⁻¹r and covariance P⁻¹',
  async (kind) => {
    const x = [0.1, 0.5, -0.4];
    const unknowns = unknownsAt(x);
    const { outputs } = scan(
      ({ state, key }) => {
        const [next, now] = split(key);
        const isAdapting = less(state.steps, 1000);
        const options = { stepSize: 0.15, friction: 0.05, count: 3, settling: 0.25, isAdapting };
        const after = sghmcStep(state, (v) => logJoint({ ...unknowns, v }, observed), now, options);
        const output =
          kind === 'exact' ? drawFunction(functionGiven(unknowns, observed), now) : after.position;
        return { carry: { state: after, key: next }, output };
      },
      { state: sghmcStart(unknowns.v), key: randomKey(0) },
      undefined,
      { length: 200_000 },
    );
    const draws = (await evaluate(float32, outputs)).subarray(2000);
    const [one, other] = [0, 1].map((j) => draws.filter((_, i) => i % 2 === j));
    const [first, second] = [one, other].map(momentsOf);
    const cross = dot(one, other) / one.length - first.mean * second.mean;
    const { mean, covariance } = denseConditional(x);
    expectClose(
      [first.mean, second.mean, first.sd ** 2, cross, cross, second.sd ** 2],
      [...mean, ...covariance.flat()],
      0.02,
    );
  },
);

function quadratureMoments() {
  const grid = Array.from({ length: 33 }, (_, i) => -2.2 + 0.15 * i);
  const points = grid.flatMap((p) => grid.flatMap((q) => grid.map((r) => [p, q, r])));
  const weights = points.map((x) => Math.exp(denseCollapsed(x)));
  const total = weights.reduce((a, c) => a + c);
  const expectation = (f) => dot(weights, points.map(f)) / total;
  return [0, 1, 2].flatMap((t) => {
    const mean = expectation((x) => x[t]);
    return [mean, Math.sqrt(expectation((x) => (x[t] - mean) ** 2))];
  });
}

test.each([
  { sampler: 'collapsed' },
  { sampler: 'joint' },
  { sampler: 'particle' },
  { sampler: 'particle', ancestorSampling: false },
])('the states follow q(x), penalty and all, as quadrature finds it: %j', async (chosen) => {
  const fixed = { hyperParameters: 'fixed', steps: 1000, stepSize: 0.08, friction: 0.05, particles: 8 };
  const settings = resolveSettings(ffvd, 'quick', { ...fixed, ...chosen });
  using program = await compileChain(float32, observed, unknownsAt(Y), settings, 0);
  await program.run(settings.steps);
  const draws = [];
  for (let i = 0; i < 12_000; i++) {
    await program.run(2);
    draws.push((await program.read((state) => state.now.x)).slice());
  }
  const found = [0, 1, 2].map((t) => momentsOf(draws.map((x) => x[t])));
  expectClose(
    found.flatMap(({ mean, sd }) => [mean, sd]),
    quadratureMoments(),
    0.015,
  );
});

test.each([
  ['learned', true, false],
  ['sampled', true, true],
  ['fixed', false, false],
])(
  'hyper-parameters that are %s: moving in burn-in %s, and after it %s',
  async (hyperParameters, ...expected) => {
    const settings = resolveSettings(ffvd, 'quick', { hyperParameters, steps: 10, burnIn: 0.5 });
    using program = await compileChain(float32, observed, unknownsAt(Y), settings, 0);
    const read = async () => arraysOf(await program.read((state) => state.now.hyper)).map(([value]) => value);
    for (const moves of expected) {
      const before = await read();
      await program.run(5);
      expect((await read()).map((value, i) => value !== before[i])).toEqual(Array(7).fill(moves));
    }
  },
);
