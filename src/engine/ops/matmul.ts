import shader from '../../../shaders/dense/matmul.wgsl?raw';
import type { OnnxRule } from '../onnx/rule';
import type { PlanBuilder } from '../plan/builder';
import type { Region } from '../plan/plan';
import { broadcastShapes, showShape, sizeOf } from '../shape';
import { pullback, trace, type KernelContext, type Tensor } from '../tensor';
import { broadcastTo, permuteAxes, transpose } from './layout';
import twin from './matmul.as?wasm';
import { sumTo } from './reduce';

const TILE = 4;
const STRIP_BYTES = 32;
const [ROWS_WORTH_PACKING, SHORTEST_PACKED_ROW_BYTES] = [64, 512];

/** Long rows of b fall on few sets of the cache and push each other out, so the twin reads a copy that is laid out in its strips. */
function packed(plan: PlanBuilder, b: Region, depth: number, columns: number): Region | undefined {
  const { bytesPerElement } = b.slot;
  const width = STRIP_BYTES / bytesPerElement;
  const isWorthIt = columns % width === 0 && columns * bytesPerElement >= SHORTEST_PACKED_ROW_BYTES;
  if (plan.target.name !== 'wasm' || !isWorthIt) return undefined;
  const copy = plan.allocate(b.size);
  plan.lowerFromOps(
    ([rows]) => [permuteAxes(rows, [1, 0, 2])],
    [[depth, columns / width, width]],
    [b],
    [copy],
  );
  return copy;
}

/** [..., rows, depth] × [..., depth, columns]; the leading axes broadcast. */
export function matmul(left: Tensor, right: Tensor): Tensor {
  if (left.shape.length < 2 || right.shape.length < 2 || left.shape.at(-1) !== right.shape.at(-2)) {
    throw new Error(`Cannot multiply ${showShape(left.shape)} by ${showShape(right.shape)}`);
  }
  const [rows, depth] = left.shape.slice(-2);
  const [, columns] = right.shape.slice(-2);
  const batchShape = broadcastShapes([left.shape.slice(0, -2), right.shape.slice(0, -2)]);
  const batch = sizeOf(batchShape);
  // A single matrix serves the whole batch through a step of zero.
  const isShared = (x: Tensor): boolean => sizeOf(x.shape.slice(0, -2)) === 1;
  const operands = [left, right].map((x) =>
    isShared(x) ? x : broadcastTo(x, [...batchShape, ...x.shape.slice(-2)]),
  );
  const aStep = isShared(left) ? 0 : rows * depth;
  const bStep = isShared(right) ? 0 : depth * columns;

  const lower = ({ plan, inputs: [a, b], outputs: [product] }: KernelContext): void => {
    const inStrips = batch === 1 && rows >= ROWS_WORTH_PACKING ? packed(plan, b, depth, columns) : undefined;
    plan.launch({
      shader,
      threads: batch * Math.ceil(rows / TILE) * Math.ceil(columns / TILE),
      twin: [twin, 'matmul'],
      division:
        batch > 1
          ? {
              along: 'batch',
              strides: { a: aStep, b: bStep, product: rows * columns },
              cost: 2 * rows * depth * columns,
            }
          : {
              along: 'rows',
              strides: { a: depth, product: columns },
              cost: 2 * depth * columns,
              grain: TILE,
            },
      args: {
        a,
        b: inStrips ?? b,
        product,
        batch,
        rows,
        depth,
        columns,
        aStep,
        bStep,
        isPacked: inStrips ? 1 : 0,
      },
    });
  };
  const gradient = pullback((g, [a, b]) => [
    sumTo(matmul(g, transpose(b)), a.shape),
    sumTo(matmul(transpose(a), g), b.shape),
  ]);
  const onnx: OnnxRule = (graph, inputs) => graph.node('MatMul', inputs);
  return trace({ name: 'matmul', form: { kind: 'kernel', lower }, gradient, onnx }, operands, [
    ...batchShape,
    rows,
    columns,
  ]);
}
