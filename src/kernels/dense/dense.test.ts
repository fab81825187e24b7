import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  cholesky,
  choleskyLogDet,
  choleskySolve,
  eye,
  lu,
  prefixSum,
  qr,
  resample,
  solve,
  take,
  triangularSolve,
} from '..';
import { backends } from '../../../test/backends';
import { invert, matrixOf, product, transposed } from '../../../test/dense';
import { expectClose, expectGradients, randomArray, randomValues, toTensor } from '../../../test/numeric';
import { add, evaluate, matmul, mul, tensor, transpose, zeros } from '../../engine';

const random = (rows, columns, seed) =>
  matrixOf(rows, columns, (i, j) => randomValues(columns, 100 * seed + i)[j]);
const batchOf = (matrices) =>
  tensor(matrices.flat(2), [matrices.length, matrices[0].length, matrices[0][0].length]);
const shifted = (x) => add(x, mul(eye(x.shape.at(-1)), 2));
const identity = (n) => matrixOf(n, n, (i, j) => Number(i === j));
const rowsOf = (values, columns) =>
  matrixOf(values.length / columns, columns, (i, j) => values[i * columns + j]);

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('solves and determinants equal Gauss–Jordan elimination, at any size', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 13 }),
        fc.integer({ min: 1, max: 5 }),
        fc.nat(99),
        async (n, columns, seed) => {
          const roots = [0, 1].map((k) => random(n, n + 9, seed + k));
          const positive = roots.map((root) => product(root, transposed(root)));
          // Reversed rows put the large entries off the diagonal, which needs pivoting.
          const general = positive.map((matrix) => matrix.toReversed());
          const b = random(n, columns, seed + 2);
          const L = cholesky(batchOf(positive));
          const [byFactor, logDets, byLu] = await evaluate(backend, [
            choleskySolve(L, batchOf([b])),
            choleskyLogDet(L),
            solve(batchOf(general), batchOf([b])),
          ]);
          expectClose(
            byFactor,
            positive.flatMap((matrix) => product(invert(matrix).inverse, b)).flat(),
            tolerance,
          );
          expectClose(
            logDets,
            positive.map((matrix) => invert(matrix).logDet),
            tolerance,
          );
          expectClose(
            byLu,
            general.flatMap((matrix) => product(invert(matrix).inverse, b)).flat(),
            tolerance,
          );
        },
      ),
    );
  });

  test.each([
    [1, 1],
    [7, 3],
    [5, 5],
  ])('QR of %i × %i is orthonormal, triangular and exact, also with a zero column', async (rows, columns) => {
    const A = random(rows, columns, 1).map((row) => (columns > 2 ? row.with(1, 0) : row));
    const result = await evaluate(backend, qr(batchOf([A])));
    const [Q, R] = [rowsOf(result.Q, columns), rowsOf(result.R, columns)];
    expectClose(product(Q, R).flat(), A.flat(), tolerance);
    expectClose(product(transposed(Q), Q).flat(), identity(columns).flat(), tolerance);
    expect(R.every((row, i) => row[i] >= 0 && row.slice(0, i).every((value) => value === 0))).toBe(true);
  });

  test('a singular matrix has a factor, an indefinite one is marked, and an empty batch is empty', async () => {
    const factors = [
      cholesky(tensor([4, 2, 2, 1], [2, 2])),
      cholesky(tensor([1, 2, 2, 1], [2, 2])),
      cholesky(zeros([0, 2, 2])),
    ];
    expect((await evaluate(backend, factors)).map((values) => [...values])).toEqual([
      [2, 0, 1, 0],
      [1, 0, 2, -1],
      [],
    ]);
  });

  test.each([
    ['cholesky', ([x]) => cholesky(shifted(matmul(x, transpose(x)))), [[2, 3, 3]]],
    [
      'triangularSolve',
      ([L, b]) => [false, true].map((flag) => triangularSolve(shifted(L), b, { transposed: flag })),
      [
        [3, 3],
        [2, 3, 2],
      ],
    ],
    ['qr', ([x]) => Object.values(qr(x)), [[6, 2]]],
    ['lu', ([x]) => Object.values(lu(take(shifted(x), tensor([2, 0, 1])))), [[3, 3]]],
    ['prefixSum', ([x]) => prefixSum(x), [[2, 5]]],
    ['take', ([x]) => take(x, tensor([2, 0, 2])), [[4, 3]]],
  ])('%s has the right gradient and second gradient', async (_, op, shapes) => {
    await expectGradients(
      backend,
      op,
      shapes.map((shape, seed) => randomArray(shape, seed)),
      tolerance,
    );
  });

  test.each([0, 1, 64, 65, 5000])('prefix sums of %i values are running totals', async (count) => {
    const x = randomArray([2, count], 1, 0, 1);
    const totals = [0, 1].flatMap((row) => {
      let total = 0;
      return x.data.slice(row * count, (row + 1) * count).map((value) => (total += value));
    });
    expectClose(await evaluate(backend, prefixSum(toTensor(x))), totals, tolerance);
  });

  test('resampling follows the real total, and never picks a weight of 0', async () => {
    const picks = resample(
      tensor([0, 0.2, 0, 0.6, 0.199_99, 0]),
      tensor([0, 0.19, 0.21, 0.79, 0.81, 0.999_999_99, 1]),
    );
    expect([...(await evaluate(backend, picks))]).toEqual([1, 1, 3, 3, 4, 4, 4]);
  });
});
