import shader from '../../../shaders/dense/matmul.wgsl?raw';
import { broadcastShapes, showShape, sizeOf } from '../shape';
import { pullback, trace, type KernelContext, type Tensor } from '../tensor';
import { broadcastTo, transpose } from './layout';
import twin from './matmul.as?wasm';
import { sumTo } from './reduce';

const TILE = 4;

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

  const lower = ({ plan, inputs: [a, b], outputs: [product] }: KernelContext): void =>
    plan.launch({
      shader,
      threads: batch * Math.ceil(rows / TILE) * Math.ceil(columns / TILE),
      twin: [twin, 'matmul'],
      args: { a, b, product, batch, rows, depth, columns, aStep, bStep },
    });
  const gradient = pullback((g, [a, b]) => [
    sumTo(matmul(g, transpose(b)), a.shape),
    sumTo(matmul(transpose(a), g), b.shape),
  ]);
  return trace({ name: 'matmul', form: { kind: 'kernel', lower }, gradient }, operands, [
    ...batchShape,
    rows,
    columns,
  ]);
}
