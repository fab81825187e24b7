// Between values on nodes, [nodes, ...], and values on the entries of a pattern, [entries, ...].
import maximaShader from '../../../shaders/message-passing/row-maxima.wgsl?raw';
import {
  div,
  exp,
  full,
  indices,
  reshape,
  sizeOf,
  stopGradient,
  sub,
  trace,
  type KernelContext,
  type OnnxRule,
  type Tensor,
} from '../../engine';
import { SparsePattern } from './pattern';
import { gatherRows, sparseProduct } from './sparse';
import twin from './sparse.as?wasm';

/** Row i of `by` lists the entries that node i sums. */
function sumListed(by: SparsePattern, values: Tensor): Tensor {
  const [count, ...rest] = values.shape;
  const sums = sparseProduct(
    { pattern: by, values: full([count], 1) },
    reshape(values, [count, sizeOf(rest)]),
  );
  return reshape(sums, [by.rows, ...rest]);
}

const listings = new WeakMap<SparsePattern, { rows: SparsePattern; columns: SparsePattern }>();

function listingsOf(pattern: SparsePattern): { rows: SparsePattern; columns: SparsePattern } {
  const count = pattern.column.length;
  const counting = (length: number): Uint32Array => new Uint32Array(length).map((_, i) => i);
  const found = listings.get(pattern) ?? {
    rows: new SparsePattern(pattern.rowStart, counting(count), count),
    columns: new SparsePattern(counting(count + 1), pattern.column, pattern.columns).transposed.pattern,
  };
  listings.set(pattern, found);
  return found;
}

export function rowSums(pattern: SparsePattern, values: Tensor): Tensor {
  return sumListed(listingsOf(pattern).rows, values);
}

export function columnSums(pattern: SparsePattern, values: Tensor): Tensor {
  return sumListed(listingsOf(pattern).columns, values);
}

/** x_i for each entry (i, j). */
export function atRows(pattern: SparsePattern, x: Tensor): Tensor {
  return gatherRows(x, indices(pattern.row), (g) => rowSums(pattern, g));
}

/** x_j for each entry (i, j). */
export function atColumns(pattern: SparsePattern, x: Tensor): Tensor {
  return gatherRows(x, pattern.tensors[1], (g) => columnSums(pattern, g));
}

function rowMaxima(pattern: SparsePattern, scores: Tensor): Tensor {
  const {
    rows,
    tensors: [rowStart],
  } = pattern;
  const rest = scores.shape.slice(1);
  const lower = ({ plan, inputs: [values, starts], outputs: [result] }: KernelContext): void =>
    plan.launch({
      shader: maximaShader,
      threads: result.size,
      twin: [twin, 'rowMaxima'],
      args: { starts, values, result, rows, width: sizeOf(rest) },
    });
  // An empty row keeps the start, which no entry reads.
  const onnx: OnnxRule = (graph, [values]) =>
    graph.scatter(full([rows, ...rest], -3e38), indices(pattern.row), values, 'max');
  return trace(
    { name: 'rowMaxima', form: { kind: 'kernel', lower }, onnx },
    [scores, rowStart],
    [rows, ...rest],
  );
}

/** The softmax over each row's entries. */
export function segmentSoftmax(pattern: SparsePattern, scores: Tensor): Tensor {
  const raised = exp(sub(scores, stopGradient(atRows(pattern, rowMaxima(pattern, scores)))));
  return div(raised, atRows(pattern, rowSums(pattern, raised)));
}
