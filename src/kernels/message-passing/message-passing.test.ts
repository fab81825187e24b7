import fc from 'fast-check';
import { describe, test } from 'vitest';
import { dgmrfLayer, entryProducts, sparseProduct, sparseTranspose } from '..';
import { backends } from '../../../test/backends';
import { dot, matrixOf, product, sparseOf, transposed } from '../../../test/dense';
import { randomAdjacency } from '../../../test/graphs';
import { expectClose, expectGradients, randomArray, randomValues, toTensor } from '../../../test/numeric';
import { evaluate, mul, tensor, zeros } from '../../engine';

const rowsOf = ({ shape, data }) => matrixOf(shape[0], shape[1], (i, j) => data[i * shape[1] + j]);

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('products with a matrix and its transpose equal the dense ones, for any degrees and width', async () => {
    const degrees = fc.array(fc.constantFrom(0, 1, 2, 31, 32, 33, 64, 65, 150), {
      minLength: 1,
      maxLength: 6,
    });
    await fc.assert(
      fc.asyncProperty(degrees, fc.integer({ min: 1, max: 27 }), async (lengths, width) => {
        const dense = lengths.map((length, i) =>
          randomValues(150, i).map((value, j) => ((j * 7 + i) % 150 < length ? value : 0)),
        );
        const matrix = sparseOf(dense);
        const [x, y] = [randomArray([150, width], 1), randomArray([lengths.length, width], 2)];
        const [forward, backward, entries] = await evaluate(backend, [
          sparseProduct(matrix, toTensor(x)),
          sparseProduct(sparseTranspose(matrix), toTensor(y)),
          entryProducts(matrix.pattern, toTensor(y), toTensor(x)),
        ]);
        expectClose(forward, product(dense, rowsOf(x)).flat(), tolerance);
        expectClose(backward, product(transposed(dense), rowsOf(y)).flat(), tolerance);
        const outer = rowsOf(y).flatMap((left, i) =>
          rowsOf(x).flatMap((right, j) => (dense[i][j] ? [dot(left, right)] : [])),
        );
        expectClose(entries, outer, tolerance);
      }),
    );
  });

  test('a matrix with no rows, and a block with no columns, give empty results', async () => {
    const empty = [
      sparseProduct(sparseOf([], 3), zeros([3, 2])),
      sparseProduct(sparseOf([[1]]), zeros([1, 0])),
    ];
    for (const result of await evaluate(backend, empty)) expectClose(result, [], 0);
  });

  test('the product has the right gradients for its block and its edge values', async () => {
    const { pattern, data } = sparseOf([
      [0, 0.5, -1, 0],
      [0, 0, 0, 0],
      [0.3, 0.2, 0, 0.7],
    ]);
    const arrays = [{ shape: [data.length], data }, randomArray([4, 3], 1)];
    await expectGradients(backend, ([values, x]) => sparseProduct({ pattern, values }, x), arrays, tolerance);
  });

  test.each([1, 3, 10])('the fused layer equals its dense matrix on %i columns', async (width) => {
    const adjacency = randomAdjacency(80, 3);
    const [own, target, source] = [1, 2, 3].map((seed) => randomArray([80, 1], seed));
    const x = randomArray([80, width], 4);
    const dense = matrixOf(80, 80, (i, j) =>
      i === j ? own.data[i] : target.data[i] * adjacency[i][j] * source.data[j],
    );
    const scales = { own: toTensor(own), target: toTensor(target), source: toTensor(source) };
    const y = await evaluate(backend, dgmrfLayer(sparseOf(adjacency), toTensor(x), scales, 0.25));
    expectClose(
      y,
      product(dense, rowsOf(x))
        .flat()
        .map((value) => value + 0.25),
      tolerance,
    );
  });

  test('the fused layer has the right gradients for all that it takes', async () => {
    const { pattern, data } = sparseOf(randomAdjacency(5, 1, 0.5));
    const layer = ([x, own, target, source, bias, weight]) =>
      dgmrfLayer({ pattern, values: mul(tensor(data), weight) }, x, { own, target, source }, bias);
    const arrays = [[5, 2], [5, 1], [5, 1], [5, 1], [], []].map((shape, seed) => randomArray(shape, seed));
    await expectGradients(backend, layer, arrays, tolerance);
  });
});
