import shader from '../../../shaders/message-passing/dgmrf-layer.wgsl?raw';
import {
  add,
  applyOp,
  asTensor,
  broadcastTo,
  mul,
  sum,
  sumTo,
  zeros,
  type GradientContext,
  type KernelContext,
  type Operand,
  type Tensor,
} from '../../engine';
import { launchNeighbourSum, widthOf } from './neighbour-sum';
import type { SparseMatrix, SparsePattern } from './pattern';
import { entryProducts, sparseProduct } from './sparse';
import { isAllOnes } from './wasm-sums';

/** The diagonals, each [nodes, 1] or a scalar, of the matrix diag(own) + diag(target) A diag(source). */
export interface LayerScales {
  own: Operand;
  target: Operand;
  source: Operand;
}

function layerGradient(
  pattern: SparsePattern,
  { inputs, outputs, cotangents, needed }: GradientContext,
): (Tensor | undefined)[] {
  const [values, x, own, target, source, bias] = inputs;
  const adjacency = { pattern, values };
  const g = cotangents[0] ?? zeros(x.shape);
  const rowDot = (a: Tensor, b: Tensor): Tensor => sum(mul(a, b), 1, { keepAxis: true });

  // A is symmetric, so the transposed layer is the layer with its two scales swapped.
  let [toX, spread] = layerAndSums(adjacency, g, { own, target: source, source: target }, 0);
  let toSums = mul(g, target);
  if (cotangents[1]) {
    const extra = sparseProduct(adjacency, cotangents[1]);
    [toX, spread, toSums] = [add(toX, mul(source, extra)), add(spread, extra), add(toSums, cotangents[1])];
  }
  const toValues = needed[0] ? entryProducts(pattern, toSums, mul(source, x)) : undefined;
  return [toValues, toX, rowDot(g, x), rowDot(g, outputs[1]), rowDot(x, spread), sumTo(g, bias.shape)];
}

function layerAndSums(
  { pattern, values: weights }: SparseMatrix,
  block: Tensor,
  scales: LayerScales,
  shift: Operand,
): Tensor[] {
  const width = widthOf(pattern, block);
  const isScaled = scales.source !== 1;
  const diagonal = (scale: Operand): Tensor => broadcastTo(asTensor(scale), [pattern.rows, 1]);
  const diagonals = [
    diagonal(scales.own),
    diagonal(scales.target),
    isScaled ? diagonal(scales.source) : asTensor(1),
  ];
  const lower = ({ plan, inputs, outputs: [y, sums] }: KernelContext): void => {
    const [values, x, ownScale, targetScale, sourceScale, bias, ...structure] = inputs;
    launchNeighbourSum(plan, {
      shader,
      structure,
      values,
      isUnweighted: isAllOnes(weights),
      x,
      width,
      sums,
      sourceScale: isScaled ? sourceScale : undefined,
      more: { ownScale, targetScale, bias, y },
    });
    if (plan.target.name === 'webgpu') return;
    plan.lowerFromOps(
      ([b, own, h, target, summed]) => [add(add(b, mul(own, h)), mul(target, summed))],
      [[], diagonals[0].shape, block.shape, diagonals[1].shape, block.shape],
      [bias, ownScale, x, targetScale, sums],
      [y],
    );
  };
  return applyOp(
    {
      name: 'dgmrfLayer',
      form: { kind: 'kernel', lower },
      gradient: (context) => layerGradient(pattern, context),
    },
    [weights, block, ...diagonals, asTensor(shift), ...pattern.tensors],
    [block, block],
  );
}

/**
 * y_i = own_i x_i + target_i Σ_j A_ij source_j x_j + bias, in one pass over the entries of a symmetric A.
 * Shapes: x and y [nodes, width]; bias a scalar.
 */
export function dgmrfLayer(
  adjacency: SparseMatrix,
  x: Tensor,
  scales: LayerScales,
  bias: Operand = 0,
): Tensor {
  return layerAndSums(adjacency, x, scales, bias)[0];
}
