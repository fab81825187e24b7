import { describe, expect, test } from 'vitest';
import { plantSeries } from '../../../../scripts/reproduce/dynamics/series';
import { backends, float64 } from '../../../../test/backends';
import { expectClose, finiteDifferences, randomArray, toTensor } from '../../../../test/numeric';
import { bandFactor, inverseBlocks } from '../../../blocks/block-tridiagonal';
import { sparseGp } from '../../../blocks/gp/sparse';
import {
  arraysOf,
  broadcastTo,
  evaluate,
  full,
  grad,
  leavesOf,
  mapTree,
  mul,
  randomKey,
  reshape,
  slice,
  sum,
  tensor,
  transpose,
  zeros,
} from '../../../engine';
import { eye, kalmanFilter, kalmanSmoother } from '../../../kernels';
import { dynamics } from '../../../tasks/dynamics';
import { resultOf } from '../../map-yields';
import { resolveSettings } from '../../settings';
import { transitionGiven } from '../transition';
import { laplaceGpssm } from '.';
import { logJoint } from './joint';
import { findModes, isSound, laplaceEvidence, toColumns } from './mode';
import { prepare } from './model';
import { startOf } from './start';
import { localObjective } from './training';

const WHOLE = { logDeterminant: true, implicitGradient: true };
const SEARCH = { trials: 60, tolerance: 1e-18 };
const random = (shape, seed, reach = 1) => toTensor(randomArray(shape, seed, -reach, reach));

function curved({ d, T, N = 1, controls = 1, M = 5 }) {
  const model = {
    gp: {
      inducing: random([1, M, d + controls], 1, 1.5),
      logLengths: random([1, d + controls], 2, 0.3),
      logSd: full([1, 1], -0.5),
    },
    processVariance: tensor([0.05, 0.08].slice(0, d), [d, 1]),
    noiseVariance: tensor([0.04]),
    offset: tensor([0.1]),
  };
  const windows = {
    y: random([1, T, N], 3),
    mask: tensor(
      Array.from({ length: T * N }, (_, i) => Number(i !== 2)),
      [1, T, N],
    ),
    controls: random([controls, T, N], 4),
    isInside: full([T, N], 1),
  };
  return { model, windows, v: random([d, M, N], 5) };
}

function laplace(g, shape, search = SEARCH) {
  const found = findModes(g, zeros(shape), search);
  return { found, evidence: laplaceEvidence(g, found, found.isSettled, WHOLE) };
}

const logNormal = (x, mean, variance) => -((x - mean) ** 2 / variance + Math.log(2 * Math.PI * variance)) / 2;

describe('with a linear transition, ℓ, the mode and the blocks of H⁻¹ are Kalman’s and RTS’s', () => {
  const [d, T] = [2, 8];
  const { model, windows } = curved({ d, T, controls: 0 });
  // Under a length scale l ≫ 1, μ is linear and B is constant, up to 1/l².
  const l = 1e4;
  const linear = {
    inducing: tensor([l, 0, -l, 0, 0, l, 0, -l], [1, 4, 2]),
    logLengths: full([1, 2], Math.log(l)),
  };

  async function expectKalman(backend, tolerance, g, A, Q) {
    const { found, evidence } = laplace(g, [d, T + 1, 1], { trials: 4, tolerance: 1e-6 });
    const ours = await evaluate(backend, [
      evidence,
      toColumns(found.path),
      inverseBlocks(bandFactor(found.hessian)),
    ]);
    const [y, mask] = (await evaluate(float64, [windows.y, windows.mask])).map((x) =>
      tensor([0, ...x], [T + 1, 1, 1]),
    );
    const exact = {
      A: tensor(A, [2, 2]),
      b: zeros([2, 1]),
      Q: tensor([Q[0], 0, 0, Q[1]], [2, 2]),
      H: tensor([1, 0], [1, 2]),
      d: full([1, 1], 0.1),
      R: full([1, 1], 0.04),
      m1: zeros([2, 1]),
      P1: eye(2),
    };
    const filtered = kalmanFilter(exact, { y, mask });
    const { mean, cov } = kalmanSmoother(exact, { y, mask }, filtered);
    const expected = await evaluate(float64, [filtered.logLikelihood, mean, cov]);
    ours.forEach((values, i) => expectClose(values, expected[i], tolerance));
  }

  test.each(backends)('a random walk, on $label', ({ backend, tolerance }) => {
    // So far from the inducing inputs, μ is 0 and B is the kernel's variance.
    const gp = { ...model.gp, inducing: full([1, 1, 2], 50) };
    const g = logJoint({ ...model, gp }, zeros([d, 1, 1]), windows, true);
    return expectKalman(
      backend,
      5 * tolerance,
      g,
      [1, 0, 0, 1],
      [0.05, 0.08].map((Q) => Q + Math.exp(-1)),
    );
  });

  test('a damped rotation', async () => {
    const gp = { ...linear, logSd: full([1, 1], -0.5) };
    const A = [0.8, 0.4, -0.3, 0.7];
    const sparse = sparseGp(gp, 'se');
    const [a, B] = await evaluate(float64, [
      transpose(sparse.features(tensor([1, -1, 0, 0, 0, 0, 1, -1], [2, 4]))),
      sparse.residualVariance(sparse.features(zeros([2, 1]))),
    ]);
    // The two slopes of a(s) are orthogonal to each other and to a(0), by the symmetry of Z.
    const slopes = [0, 1].map((i) => [0, 1, 2, 3].map((m) => (a[8 * i + m] - a[8 * i + 4 + m]) / 2));
    const duals = slopes.map((slope) => slope.map((value) => value / Math.hypot(...slope) ** 2));
    const v = [0, 1].flatMap((row) =>
      duals[0].map((value, m) => A[2 * row] * value + A[2 * row + 1] * duals[1][m]),
    );
    const g = logJoint({ ...model, gp }, tensor(v, [d, 4, 1]), windows, false);
    await expectKalman(float64, 1e-5, g, A, [0.05 + B[0], 0.08 + B[0]]);
  });
});

describe.each([true, false])('with residual=%s', (residual) => {
  const [d, T] = [2, 8];
  const { model, windows, v } = curved({ d, T });
  const g = logJoint(model, v, windows, residual);
  const path = randomArray([d, T + 1, 1], 6);

  test('g is the sum of its log densities', async () => {
    const transition = transitionGiven(
      sparseGp(model.gp, 'se'),
      reshape(v, [d, 5]),
      model.processVariance,
      residual,
    );
    const before = reshape(slice(toTensor(path), 0, T, 1), [d, T]);
    const { next, y, mask, value } = await evaluate(float64, {
      next: transition(before, reshape(windows.controls, [1, T])),
      ...windows,
      value: g(toTensor(path)).value,
    });
    const terms = path.data.map((x, i) => {
      const [state, t] = [Math.floor(i / (T + 1)), (i % (T + 1)) - 1];
      if (t < 0) return logNormal(x, 0, 1);
      const reading = state === 0 ? mask[t] * logNormal(y[t], x + 0.1, 0.04) : 0;
      return reading + logNormal(x, next.mean[state * T + t], next.variance[state * T + t]);
    });
    expectClose(
      value,
      terms.reduce((a, b) => a + b),
      1e-11,
    );
  });

  test('the gradient and the blocks of H match finite differences', async () => {
    const [slopes] = await finiteDifferences(([x]) => sum(g(x).value), [path]);
    const moved = (by) => path.data.map((x, i) => g(tensor(path.data.with(i, x + by), path.shape)).gradient);
    const [up, down] = await evaluate(float64, [moved(1e-6), moved(-1e-6)]);
    const dense = up.flatMap((row, i) => Array.from(row, (value, j) => (down[i][j] - value) / 2e-6));
    for (const { backend, tolerance } of backends) {
      const { gradient, hessian } = g(toTensor(path));
      const ours = await evaluate(backend, { gradient, ...hessian });
      const entries = dense.map((_, place) => {
        const [[s, i], [t, l]] = [Math.floor(place / path.data.length), place % path.data.length]
          .map((index) => [index % (T + 1), Math.floor(index / (T + 1))])
          .toSorted(([a], [b]) => a - b);
        return [ours.diagonal, ours.above][t - s]?.[(s * d + i) * d + l] ?? 0;
      });
      expectClose(ours.gradient, slopes, Math.max(1e-6, 20 * tolerance));
      expectClose(entries, dense, Math.max(1e-6, 20 * tolerance));
    }
  });
});

test('rows past the end of a short window leave ℓ as it is', async () => {
  const { model, windows, v } = curved({ d: 2, T: 7 });
  const cut = mapTree(windows, (x) => slice(x, 0, 4, -2));
  const isInside = tensor([1, 1, 1, 1, 0, 0, 0], [7, 1]);
  const padded = { ...windows, isInside, mask: mul(windows.mask, isInside) };
  const [short, long] = await evaluate(float64, [
    laplace(logJoint(model, v, cut, true), [2, 5, 1]).evidence,
    laplace(logJoint(model, v, padded, true), [2, 8, 1]).evidence,
  ]);
  expect(short[0]).toBeLessThan(-1);
  expectClose(long, short, 1e-8);
});

test('for one row, ℓ approaches the quadrature of p(y | v) as the prior of x₀ narrows', async () => {
  const { model, windows, v } = curved({ d: 1, T: 1, controls: 0 });
  const grid = Array.from({ length: 401 }, (_, i) => (i - 200) * 0.03);
  const errors = [];
  // A prior of sd σ is the standard one under a function whose inputs are stretched by 1/σ.
  for (const sd of [0.5, 0.1, 0.02]) {
    const gp = {
      ...model.gp,
      inducing: mul(model.gp.inducing, 1 / sd),
      logLengths: full([1, 1], -Math.log(sd)),
    };
    const transition = transitionGiven(sparseGp(gp, 'se'), reshape(v, [1, 5]), model.processVariance, false);
    const { next, y, evidence } = await evaluate(float64, {
      next: transition(tensor(grid, [1, grid.length]), zeros([0])),
      y: windows.y,
      evidence: laplace(logJoint({ ...model, gp }, v, windows, false), [1, 2, 1]).evidence,
    });
    const density = (x0, i, x1) =>
      Math.exp(
        logNormal(x0, 0, 1) + logNormal(x1, next.mean[i], next.variance[i]) + logNormal(y[0], x1 + 0.1, 0.04),
      );
    const integral = grid.flatMap((x0, i) => grid.map((x1) => density(x0, i, x1))).reduce((a, b) => a + b);
    errors.push(Math.abs(evidence[0] - Math.log(integral * 0.03 ** 2)));
  }
  expect(errors[1]).toBeLessThan(errors[0] / 10);
  expect(errors[2]).toBeLessThan(errors[1] / 10);
  expect(errors[2]).toBeLessThan(1e-4);
});

test('a draw is dropped if its search runs out or ends far away, and then adds nothing to a gradient', async () => {
  const { model, windows, v } = curved({ d: 2, T: 4, N: 2 });
  const y = broadcastTo(tensor([0.5, 40]), windows.y.shape);
  const jointOf = (functions) => logJoint(model, functions, { ...windows, y }, true);
  const [hurried, found] = [2, 60].map((trials) =>
    findModes(jointOf(v), zeros([2, 5, 2]), { trials, tolerance: 1e-12 }),
  );
  const isKept = isSound(found, model.gp);
  const result = await evaluate(float64, {
    hurried: isSound(hurried, model.gp),
    isSettled: found.isSettled,
    isKept,
    gradient: grad((functions) => sum(laplaceEvidence(jointOf(functions), found, isKept, WHOLE)))(v),
  });
  expect([result.hurried, result.isSettled, result.isKept].map((flags) => flags.join())).toEqual([
    '0,0',
    '1,1',
    '1,0',
  ]);
  expect(Array.from(result.gradient, (slope) => Math.abs(Math.sign(slope)))).toEqual(
    Array.from(result.gradient, (_, i) => 1 - (i % 2)),
  );
});

test('the gradient matches finite differences that find the mode anew, and does not with the mode held', async () => {
  const { data } = await plantSeries('heater', { rows: 50 });
  const problem = dynamics.problem(data, dynamics.split(data, { split: { share: 0.4 } }));
  const preparedWith = (chosen) =>
    prepare(
      problem,
      resolveSettings(laplaceGpssm, 'quick', { inducing: 3, window: 5, draws: 2, trials: 20, ...chosen }),
    );
  const { parameters } = await resultOf(startOf(preparedWith({}), 1));
  const localAt = (point, tolerance, chosen = {}) =>
    localObjective(point, randomKey(2), preparedWith(chosen), { tolerance, klWeight: 1 });
  const arrays = arraysOf(await evaluate(float64, parameters)).map((values, i) => ({
    data: [...values],
    shape: leavesOf(parameters)[i].shape,
  }));
  const solvedAnew = async (chosen) =>
    (
      await finiteDifferences(
        (leaves) => {
          const point = mapTree(parameters, (_, i) => leaves[i]);
          return localAt(point, 1e-20, chosen).objective(point);
        },
        arrays,
        1e-6,
      )
    ).flat();
  const gradientOn = async (backend, tolerance, chosen) => {
    const { kept, objective } = localAt(parameters, tolerance, chosen);
    const [count, gradient] = await evaluate(backend, [kept, grad(objective)(parameters)]);
    expect(count[0]).toBe(2);
    return arraysOf(gradient).flatMap((values) => [...values]);
  };

  const expected = await solvedAnew({});
  expectClose(await gradientOn(float64, 1e-20), expected, 1e-6);
  for (const { backend } of backends.slice(1)) expectClose(await gradientOn(backend, 1e-6), expected, 2e-3);
  const detached = await gradientOn(float64, 1e-20, { implicitGradient: false });
  expect(Math.max(...detached.map((slope, i) => Math.abs(slope - expected[i])))).toBeGreaterThan(0.01);

  // Without the log-determinant, the mode's movement has no first-order effect.
  const jointly = { logDeterminant: false };
  expectClose(
    await gradientOn(float64, 1e-20, { ...jointly, implicitGradient: false }),
    await solvedAnew(jointly),
    1e-6,
  );
});
