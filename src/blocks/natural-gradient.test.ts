import fc from 'fast-check';
import { describe, test } from 'vitest';
import { backends, float64 } from '../../test/backends';
import { expectClose, randomArray, toTensor } from '../../test/numeric';
import { add, evaluate, grad, log, matmul, mul, square, sub, sum, tensor, transpose } from '../engine';
import { asColumns, diagonalOf, eye, lowerPart, solve } from '../kernels';
import { naturalStep } from './natural-gradient';

const covarianceOf = ({ factor }) => matmul(factor, transpose(factor));

/** Two problems y = A v + N(0, I) with v ~ N(0, I), and a q(v) that is wider than either posterior. */
function regression(M, seed) {
  const [A, y] = [randomArray([2, 6, M], seed), randomArray([2, 6, 1], seed + 1)].map(toTensor);
  const q = {
    mean: toTensor(randomArray([2, M], seed + 2)),
    factor: add(lowerPart(toTensor(randomArray([2, M, M], seed + 3, -0.2, 0.2))), eye(M)),
  };
  const bound = ({ mean, factor }) => {
    const squares = [sub(y, matmul(A, asColumns(mean))), matmul(A, factor), mean, factor];
    return squares.reduce((total, x) => sub(total, mul(sum(square(x)), 0.5)), sum(log(diagonalOf(factor))));
  };
  return {
    q,
    gradient: grad(bound)(q),
    precision: add(eye(M), matmul(transpose(A), A)),
    shift: matmul(transpose(A), y),
  };
}

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('with a Gaussian likelihood, one step of size 1 lands on the exact posterior', async () => {
    const { q, gradient, precision, shift } = regression(4, 1);
    const next = naturalStep(q, gradient, 1);
    const [mean, covariance] = await evaluate(backend, [next.mean, covarianceOf(next)]);
    expectClose(mean, await evaluate(float64, solve(precision, shift)), tolerance);
    expectClose(covariance, await evaluate(float64, solve(precision, eye(4))), tolerance);
  });

  test('a step that would make a precision negative halves it, and spares the rest of the batch', async () => {
    const q = { mean: tensor([0, 0], [2, 1]), factor: tensor([1, 1], [2, 1, 1]) };
    const next = naturalStep(q, { mean: q.mean, factor: tensor([50, -3], [2, 1, 1]) }, 1);
    expectClose(await evaluate(backend, covarianceOf(next)), [2, 0.25], tolerance);
  });
});

test('a step of size ρ moves the natural parameters that share of the way to the posterior’s', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 5 }),
      fc.nat(1000),
      fc.double({ min: 0, max: 0.85, noNaN: true }),
      async (M, seed, rho) => {
        const { q, gradient, precision, shift } = regression(M, seed);
        const naturalOf = (one) => [eye(M), asColumns(one.mean)].map((x) => solve(covarianceOf(one), x));
        const expected = naturalOf(q).map((old, i) =>
          add(mul(old, 1 - rho), mul([precision, shift][i], rho)),
        );
        const [got, wanted] = await evaluate(float64, [naturalOf(naturalStep(q, gradient, rho)), expected]);
        got.forEach((values, i) => expectClose(values, wanted[i], 1e-10));
      },
    ),
    { seed: 1, numRuns: 15 },
  ));

test('longestMove limits the move of the mean, in standard deviations', async () => {
  const q = { mean: tensor([0, 0], [2, 1]), factor: tensor([0.1, 0.1], [2, 1, 1]) };
  const gradient = { mean: tensor([1e6, 1], [2, 1]), factor: tensor([0, 0], [2, 1, 1]) };
  const { mean } = naturalStep(q, gradient, 1, { longestMove: 2 });
  expectClose(await evaluate(float64, mean), [0.2, 0.01], 1e-12);
});
