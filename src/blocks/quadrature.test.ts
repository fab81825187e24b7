import fc from 'fast-check';
import { test } from 'vitest';
import { backends, float64 } from '../../test/backends';
import { expectClose } from '../../test/numeric';
import { concat, evaluate, exp, mul, slice, square, tensor } from '../engine';
import { cubatureRule, expectation, gaussHermite, marginalRule, pointsOf } from './quadrature';

const normalMoment = (degree) =>
  degree === 0 ? 1 : degree === 1 ? 0 : (degree - 1) * normalMoment(degree - 2);

test('three nodes are 0 and ±√3, with weights 2/3 and 1/6', () => {
  const { nodes, weights } = gaussHermite(3);
  const sorted = nodes.map((node, i) => [node, weights[i]]).toSorted(([a], [b]) => a - b);
  expectClose(sorted.flat(), [-Math.sqrt(3), 1 / 6, 0, 2 / 3, Math.sqrt(3), 1 / 6], 1e-13);
});

test('n nodes give the moments of a normal up to degree 2n − 1', () =>
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 100 }), fc.nat(12), (count, wanted) => {
      const degree = Math.min(wanted, 2 * count - 1);
      const { nodes, weights } = gaussHermite(count);
      const moment = nodes.reduce((total, node, i) => total + weights[i] * node ** degree, 0);
      expectClose(moment, normalMoment(degree), 1e-9);
    }),
  ));

test.each(backends)('the mean of a log-normal is exp(μ + σ²/2) on $label', async ({ backend, tolerance }) => {
  const [means, variances] = [
    [0, -1, 0.5, 2, 1, 0],
    [1, 0.2, 2, 0, 0.5, 0.1],
  ];
  const rule = marginalRule(20);
  const points = pointsOf(rule, tensor(means, [2, 3]), tensor(variances, [2, 3]));
  const expected = means.map((mean, i) => Math.exp(mean + variances[i] / 2));
  expectClose(await evaluate(backend, expectation(rule, exp(points))), expected, tolerance);
});

test('cubature is exact for cubics that mix the dimensions', async () => {
  const rule = cubatureRule(3);
  const points = pointsOf(rule, tensor([1, -2, 3], [3, 1]), tensor([0.5, 2, 4], [3, 1]));
  const [x, y, z] = [0, 1, 2].map((d) => slice(points, d, d + 1));
  const values = concat([mul(x, y), mul(square(y), z), square(z)]);
  expectClose(await evaluate(float64, expectation(rule, values)), [-2, (4 + 2) * 3, 9 + 4], 1e-12);
});
