import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backends, float64 } from '../../../test/backends';
import { apply, dot, invert } from '../../../test/dense';
import { expectClose, expectGradients, randomArray, randomValues, toTensor } from '../../../test/numeric';
import { evaluate, full, grad, log, sum, tensor, transpose, zeros } from '../../engine';
import { squaredDistances } from '../../kernels';
import { bestPosterior, collapsedRegression } from './regression';
import { inducingKl, marginalAt, sparseGp } from './sparse';

const FORMULAS = {
  se: (r) => Math.exp((-r * r) / 2),
  matern52: (r) => (1 + Math.sqrt(5) * r + (5 * r * r) / 3) * Math.exp(-Math.sqrt(5) * r),
};
const M = 6;
const flat = randomValues(2 * M, 1, -2, 2);
const points = Array.from({ length: M }, (_, i) => flat.slice(2 * i, 2 * i + 2));
const parameters = {
  inducing: tensor(flat, [1, M, 2]),
  logLengths: log(tensor([0.7, 1.5], [1, 2])),
  logSd: full([1, 1], Math.log(3)),
};
const Z = transpose(tensor(flat, [M, 2]));

describe.each(Object.keys(FORMULAS))('the %s kernel', (name) => {
  const k = (a, b) => 9 * FORMULAS[name](Math.hypot((a[0] - b[0]) / 0.7, (a[1] - b[1]) / 1.5));
  const gp = sparseGp(parameters, name, 1e-10);

  test('the prior has no KL and the full variance, and none is left at the inducing inputs', async () => {
    const q = { mean: zeros([1, M]), logSds: zeros([1, M]), shear: zeros([1, M, M]) };
    const found = await evaluate(float64, [
      inducingKl(q),
      marginalAt(gp, q, tensor([0.3, -1], [2, 1])).variance,
      sum(gp.residualVariance(gp.features(Z))),
    ]);
    expectClose(
      found.map(([value]) => value),
      [0, 9, 0],
      1e-6,
    );
  });

  test('with inducing inputs at the data, it is dense regression', async () => {
    const [y, at] = [randomValues(M, 2), [0.3, -1]];
    const K = points.map((a, i) => points.map((b, j) => k(a, b) + 0.2 * Number(i === j)));
    const { inverse, logDet } = invert(K);
    const solved = (b) => apply(inverse, b);
    const cross = points.map((point) => k(point, at));
    const collapsed = collapsedRegression(gp, Z, tensor(y, [1, M]), full([1, 1], 0.2));
    const { bound, mean, variance } = await evaluate(float64, {
      bound: collapsed.bound,
      ...marginalAt(gp, bestPosterior(collapsed), tensor(at, [2, 1])),
    });
    const evidence = -(dot(y, solved(y)) + logDet + M * Math.log(2 * Math.PI)) / 2;
    expectClose(
      [...bound, ...mean, ...variance],
      [evidence, dot(cross, solved(y)), 9 - dot(cross, solved(cross))],
      1e-6,
    );
  });

  test.each(backends)('coincident points have a finite gradient on $label', async ({ backend }) => {
    const twins = { ...parameters, inducing: full([1, M, 2], 0.5) };
    const slopes = await evaluate(
      backend,
      grad((p) => sum(sparseGp(p, name).features(full([2, 3], 0.5))))(twins),
    );
    expect(Object.values(slopes).every((values) => values.every(Number.isFinite))).toBe(true);
  });
});

test('the KL of one inducing value has its closed form', async () => {
  const q = { mean: full([1, 1], 2), logSds: full([1, 1], Math.log(0.5)), shear: full([1, 1, 1], 9) };
  expectClose(await evaluate(float64, inducingKl(q)), (4 + 0.25 - 1) / 2 - Math.log(0.5), 1e-12);
});

describe.each(backends)('squared distances on $label', ({ backend, tolerance }) => {
  test('equal their definition', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 3 }),
        fc.integer({ min: 1, max: 4 }),
        fc.integer({ min: 1, max: 40 }),
        async (groups, depth, count) => {
          const [z, s] = [randomArray([groups, 2, depth], 1), randomArray([groups, depth, count], 2)];
          const expected = Array.from({ length: groups * 2 * count }, (_, i) => {
            const [row, group] = [Math.floor(i / count), Math.floor(i / count / 2)];
            const differences = Array.from(
              { length: depth },
              (__, j) => z.data[row * depth + j] - s.data[(group * depth + j) * count + (i % count)],
            );
            return dot(differences, differences);
          });
          expectClose(
            await evaluate(backend, squaredDistances(toTensor(z), toTensor(s))),
            expected,
            tolerance,
          );
        },
      ),
      { seed: 1, numRuns: 15 },
    ));

  test('have the right gradients', () =>
    expectGradients(
      backend,
      ([z, s]) => squaredDistances(z, s),
      [randomArray([2, 3, 2], 1, -0.5, 0.5), randomArray([2, 2, 4], 2, -0.5, 0.5)],
      tolerance,
    ));
});
