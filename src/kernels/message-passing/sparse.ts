import entryShader from '../../../shaders/message-passing/entry-products.wgsl?raw';
import reorderShader from '../../../shaders/message-passing/reorder.wgsl?raw';
import productShader from '../../../shaders/message-passing/sparse-product.wgsl?raw';
import { indices, pullback, trace, type KernelContext, type Tensor } from '../../engine';
import { launchNeighbourSum, widthOf } from './neighbour-sum';
import type { SparseMatrix, SparsePattern } from './pattern';
import twin from './sparse.as?wasm';

/** Aᵀ as a matrix of its own, so that its product is a gather and needs no atomics. */
export function sparseTranspose(matrix: SparseMatrix): SparseMatrix {
  const { pattern, order } = matrix.pattern.transposed;
  const lower = ({ plan, inputs, outputs: [result] }: KernelContext): void =>
    plan.launch({
      shader: reorderShader,
      threads: result.size,
      twin: [twin, 'reorder'],
      args: { values: inputs[0], order: inputs[1], result, count: result.size },
    });
  const gradient = pullback((g) => [sparseTranspose({ pattern, values: g }).values]);
  const values = trace(
    { name: 'sparseTranspose', form: { kind: 'kernel', lower }, gradient },
    [matrix.values, order],
    order.shape,
  );
  return { pattern, values };
}

/** A x, for x of shape [columns of A, width]. */
export function sparseProduct(matrix: SparseMatrix, block: Tensor): Tensor {
  const { pattern } = matrix;
  const width = widthOf(pattern, block);
  const lower = ({ plan, inputs: [values, x, ...structure], outputs: [sums] }: KernelContext): void =>
    launchNeighbourSum(plan, { kernel: [productShader, 'sparseProduct'], structure, values, x, width, sums });
  const gradient = pullback((g, [values, x]) => [
    entryProducts(pattern, g, x),
    sparseProduct(sparseTranspose({ pattern, values }), g),
  ]);
  const inputs = [matrix.values, block, ...pattern.tensors];
  return trace({ name: 'sparseProduct', form: { kind: 'kernel', lower }, gradient }, inputs, [
    pattern.rows,
    width,
  ]);
}

/** For each entry (i, j) of the pattern, the dot product of row i of `left` and row j of `right`. */
export function entryProducts(pattern: SparsePattern, left: Tensor, right: Tensor): Tensor {
  const width = widthOf(pattern, right);
  const count = pattern.column.length;
  const lower = ({ plan, inputs: [a, b, row, column], outputs: [result] }: KernelContext): void =>
    plan.launch({
      shader: entryShader,
      threads: count,
      twin: [twin, 'entryProducts'],
      args: { row, column, a, b, result, count, width },
    });
  const gradient = pullback((values, [a, b]) => [
    sparseProduct({ pattern, values }, b),
    sparseProduct(sparseTranspose({ pattern, values }), a),
  ]);
  const inputs = [left, right, indices(pattern.row), pattern.tensors[1]];
  return trace({ name: 'entryProducts', form: { kind: 'kernel', lower }, gradient }, inputs, [count]);
}
