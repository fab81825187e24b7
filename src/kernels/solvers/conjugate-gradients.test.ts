import { describe, expect, test } from 'vitest';
import { ConjugateGradients, sparseProduct } from '..';
import { backends } from '../../../test/backends';
import { invert, matrixOf, product, sparseOf } from '../../../test/dense';
import { degreesOf, randomAdjacency } from '../../../test/graphs';
import { expectClose, randomValues } from '../../../test/numeric';
import { add, column, mul, sub, tensor, zeros } from '../../engine';

const SIZE = 90;
const adjacency = randomAdjacency(SIZE, 5, 0.02);
const degrees = degreesOf(adjacency);
const laplacian = matrixOf(SIZE, SIZE, (i, j) => (i === j ? degrees[i] : -adjacency[i][j]));
// Observed rows outweigh hidden ones a million to one, so a plain residual says nothing of the hidden ones.
const stiffness = degrees.map((_, i) => (i % 9 === 0 ? 1e6 : 0));

function compileSolver(backend) {
  return ConjugateGradients.compile(backend, { y: zeros([SIZE, 3]) }, [SIZE, 3], ({ y }) => {
    const smooth = (x) => sparseProduct(sparseOf(laplacian), x);
    return {
      apply: (x) => add(smooth(x), mul(column(stiffness), x)),
      residual: (x) => sub(mul(column(stiffness), sub(y, x)), smooth(x)),
      diagonal: add(column(degrees), column(stiffness)),
    };
  });
}

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('a stiff system is solved to rounding in every row, beside a column of zeros', async () => {
    const { inverse } = invert(laplacian.map((row, i) => row.with(i, row[i] + stiffness[i])));
    using solver = await compileSolver(backend);
    for (const seed of [1, 2]) {
      const values = randomValues(SIZE, seed);
      const y = values.map((value) => [value, 0, 8 + value]);
      solver.set((inputs) => inputs.y, y.flat());
      const { x, converged } = await solver.solve({ tolerance: 1e-10 });
      expect(converged).toBe(true);
      expectClose(
        x,
        product(
          inverse,
          y.map((row, i) => row.map((value) => value * stiffness[i])),
        ).flat(),
        tolerance,
      );
    }
  });

  test('a system with no solution is reported', async () => {
    const singular = {
      apply: (x) => mul(x, column([1, 0])),
      residual: (x) => sub(1, mul(x, column([1, 0]))),
      diagonal: tensor([1, 1], [2, 1]),
    };
    using solver = await ConjugateGradients.compile(backend, undefined, [2, 1], () => singular);
    expect((await solver.solve({ tolerance: 1e-7 })).converged).toBe(false);
  });
});
