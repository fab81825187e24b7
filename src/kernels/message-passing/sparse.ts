import entryShader from '../../../shaders/message-passing/entry-products.wgsl?raw';
import reorderShader from '../../../shaders/message-passing/reorder.wgsl?raw';
import productShader from '../../../shaders/message-passing/sparse-product.wgsl?raw';
import {
  indices,
  mul,
  pullback,
  reshape,
  sizeOf,
  sum,
  trace,
  zeros,
  type KernelContext,
  type OnnxRule,
  type Tensor,
} from '../../engine';
import { launchNeighbourSum, widthOf } from './neighbour-sum';
import type { SparseMatrix, SparsePattern } from './pattern';
import twin from './sparse.as?wasm';
import { byEntry, isAllOnes } from './wasm-sums';

/** Rows of `source` in a fixed order. The caller knows the adjoint as a gather, which needs no atomics. */
export function gatherRows(source: Tensor, rows: Tensor, adjoint: (g: Tensor) => Tensor): Tensor {
  const rest = source.shape.slice(1);
  const lower = ({ plan, inputs: [values, order], outputs: [result] }: KernelContext): void =>
    plan.launch({
      shader: reorderShader,
      threads: result.size,
      twin: [twin, 'reorder'],
      division: byEntry(sizeOf(rest), { order: 1, result: sizeOf(rest) }),
      args: { values, order, result, count: order.size, width: sizeOf(rest) },
    });
  return trace(
    {
      name: 'gatherRows',
      form: { kind: 'kernel', lower },
      gradient: pullback((g) => [adjoint(g)]),
      onnx: (graph, inputs) => graph.node('Gather', inputs),
    },
    [source, rows],
    [rows.size, ...rest],
  );
}

/** For a trace that is exported, and so never differentiated. */
function rowsAt(source: Tensor, rows: Tensor): Tensor {
  return gatherRows(source, rows, () => {
    throw new Error('An export has no gradient');
  });
}

/** Aᵀ as a matrix of its own, so that its product is a gather. */
export function sparseTranspose(matrix: SparseMatrix): SparseMatrix {
  const { pattern, order } = matrix.pattern.transposed;
  return {
    pattern,
    values: gatherRows(matrix.values, order, (values) => sparseTranspose({ pattern, values }).values),
  };
}

function headWidth(width: number, heads: number): number {
  if (width % heads === 0) return width / heads;
  throw new Error(`${heads} heads cannot share ${width} columns`);
}

/** A x, for x of shape [columns of A, width]. With several heads, each multiplies its own equal run of x's columns. */
export function sparseProduct(matrix: SparseMatrix, block: Tensor): Tensor {
  const { pattern } = matrix;
  const width = widthOf(pattern, block);
  const heads = matrix.values.shape.at(1);
  headWidth(width, heads ?? 1);
  const lower = ({ plan, inputs: [values, x, ...structure], outputs: [sums] }: KernelContext): void =>
    launchNeighbourSum(plan, {
      shader: productShader,
      structure,
      values,
      isUnweighted: isAllOnes(matrix.values),
      x,
      width,
      heads,
      sums,
    });
  const gradient = pullback((g, [values, x]) => [
    entryProducts(pattern, g, x, heads),
    sparseProduct(sparseTranspose({ pattern, values }), g),
  ]);
  const onnx: OnnxRule = (graph, [values, x, , column]) => {
    const byHead = [column.size, heads ?? 1];
    const sent = mul(
      reshape(rowsAt(x, column), [...byHead, width / byHead[1]]),
      reshape(values, [...byHead, 1]),
    );
    return graph.scatter(
      zeros([pattern.rows, width]),
      indices(pattern.row),
      reshape(sent, [column.size, width]),
      'add',
    );
  };
  const inputs = [matrix.values, block, ...pattern.tensors];
  return trace({ name: 'sparseProduct', form: { kind: 'kernel', lower }, gradient, onnx }, inputs, [
    pattern.rows,
    width,
  ]);
}

/** For each entry (i, j) of the pattern, the dot product of row i of `left` and row j of `right`, or one for each head. */
export function entryProducts(pattern: SparsePattern, left: Tensor, right: Tensor, heads?: number): Tensor {
  const width = headWidth(widthOf(pattern, right), heads ?? 1);
  const count = pattern.column.length;
  const lower = ({ plan, inputs: [a, b, row, column], outputs: [result] }: KernelContext): void =>
    plan.launch({
      shader: entryShader,
      threads: result.size,
      twin: [twin, 'entryProducts'],
      division: byEntry(width * (heads ?? 1), { row: 1, column: 1, result: heads ?? 1 }),
      args: { row, column, a, b, result, count, width, heads: heads ?? 1 },
    });
  const gradient = pullback((values, [a, b]) => [
    sparseProduct({ pattern, values }, b),
    sparseProduct(sparseTranspose({ pattern, values }), a),
  ]);
  const inputs = [left, right, indices(pattern.row), pattern.tensors[1]];
  const shape = heads === undefined ? [count] : [count, heads];
  const onnx: OnnxRule = (_, [a, b, row, column]) =>
    sum(reshape(mul(rowsAt(a, row), rowsAt(b, column)), [...shape, width]), -1);
  return trace({ name: 'entryProducts', form: { kind: 'kernel', lower }, gradient, onnx }, inputs, shape);
}
