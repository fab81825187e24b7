// Message-passing layers. Values on nodes are [nodes, ..., width]; the middle axes are independent copies.
import {
  add,
  concat,
  matmul,
  mul,
  reshape,
  sizeOf,
  slice,
  tensor,
  unstack,
  zeros,
  type HostRandom,
  type Tensor,
} from '../../engine';
import {
  atColumns,
  atRows,
  segmentSoftmax,
  sparseProduct,
  type SparseMatrix,
  type SparsePattern,
} from '../../kernels';
import { dropout, elu, leakyRelu, relu } from './activations';
import type { Neighbourhoods } from './inputs';

/** `sage-gcn` is GraphSAGE with one matrix on the mean over the neighbours and the node itself. */
export type LayerKind = 'dense' | 'gcn' | 'gat' | 'gat-sep' | 'sage-mean' | 'sage-gcn';

export type Dense = { weights: Tensor; bias: Tensor };

export type GraphLayer = Dense & {
  /** [2, width, 1]: what a node scores as the receiver, and as the sender. */
  attention?: Tensor;
  /** GAT-sep's network on [own vector | aggregate]. */
  mixer?: Dense[];
};

export interface LayerShape {
  kind: LayerKind;
  /** Of all its heads together. */
  width: number;
  heads: number;
}

export function glorot(
  shape: [number, number] | [number, number, number],
  random: HostRandom,
  fans = shape[0] + shape[1],
): Tensor {
  const reach = Math.sqrt(6 / fans);
  return tensor(
    new Float64Array(sizeOf(shape)).map(() => random.uniform(-reach, reach)),
    shape,
  );
}

export function newDense(inputs: number, outputs: number, random: HostRandom): Dense {
  return { weights: glorot([inputs, outputs], random), bias: zeros([outputs]) };
}

/** x W along the last axis. Sparse features give [nodes, outputs]. */
export function project(x: Tensor | SparseMatrix, weights: Tensor): Tensor {
  if ('pattern' in x) return sparseProduct(x, weights);
  const leading = x.shape.slice(0, -1);
  return reshape(matmul(reshape(x, [sizeOf(leading), weights.shape[0]]), weights), [
    ...leading,
    weights.shape[1],
  ]);
}

export function applyDense({ weights, bias }: Dense, x: Tensor | SparseMatrix): Tensor {
  return add(project(x, weights), bias);
}

/** `widths` runs from the input to the output. */
export function newPerceptron(widths: readonly number[], random: HostRandom): Dense[] {
  return widths.slice(1).map((outputs, i) => newDense(widths[i], outputs, random));
}

/** The activation stands between the layers, and not after the last. */
export function applyPerceptron(layers: readonly Dense[], x: Tensor, activation = relu): Tensor {
  return layers.reduce((hidden, layer, i) => applyDense(layer, i === 0 ? hidden : activation(hidden)), x);
}

/** A x along the first axis. With values [entries, heads], each head serves an equal run of a node's numbers. */
export function convolve(matrix: SparseMatrix, x: Tensor): Tensor {
  const [nodes, ...rest] = x.shape;
  return reshape(sparseProduct(matrix, reshape(x, [nodes, sizeOf(rest)])), [matrix.pattern.rows, ...rest]);
}

export function newGraphLayer(
  { kind, width, heads }: LayerShape,
  inputs: number,
  random: HostRandom,
): GraphLayer {
  const weights = glorot([inputs, kind === 'sage-mean' ? 2 * width : width], random, inputs + width);
  const layer: GraphLayer = { weights, bias: zeros([width]) };
  if (kind === 'gat' || kind === 'gat-sep')
    layer.attention = glorot([2, width, 1], random, width / heads + 1);
  if (kind === 'gat-sep') layer.mixer = newPerceptron([2 * width, width, width], random);
  return layer;
}

/** The weights softmax_j LeakyReLU(a₁ · z_i + a₂ · z_j), as [entries, copies × heads]. */
function attentionWeights(pattern: SparsePattern, z: Tensor, attention: Tensor, heads: number): Tensor {
  const width = attention.shape[1];
  const inHead = tensor(
    new Float64Array(width * heads).map((_, i) =>
      Number(Math.floor(Math.floor(i / heads) / (width / heads)) === i % heads),
    ),
    [width, heads],
  );
  const [receiver, sender] = unstack(attention).map((a) =>
    reshape(project(z, mul(a, inHead)), [pattern.rows, (z.size / pattern.rows / width) * heads]),
  );
  return segmentSoftmax(pattern, leakyRelu(add(atRows(pattern, receiver), atColumns(pattern, sender))));
}

/** All of a layer that follows z = h W, but for its activation. The key drops a share of the attention weights. */
export function propagate(
  { kind, width, heads }: LayerShape,
  { bias, attention, mixer }: GraphLayer,
  graph: Neighbourhoods,
  z: Tensor,
  drop?: { share: number; key: Tensor | undefined },
): Tensor {
  if (attention) {
    const { pattern } = mixer ? graph.mean : graph.symmetric;
    const values = dropout(attentionWeights(pattern, z, attention, heads), drop?.share ?? 0, drop?.key);
    const gathered = add(convolve({ pattern, values }, z), bias);
    return mixer ? applyPerceptron(mixer, concat([z, gathered], -1), elu) : gathered;
  }
  if (kind === 'dense') return add(z, bias);
  if (kind === 'sage-mean')
    return add(add(slice(z, 0, width, -1), convolve(graph.mean, slice(z, width, 2 * width, -1))), bias);
  return add(convolve(kind === 'gcn' ? graph.symmetric : graph.meanWithSelf, z), bias);
}
