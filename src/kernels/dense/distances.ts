import shader from '../../../shaders/dense/squared-distances.wgsl?raw';
import {
  matmul,
  mul,
  pullback,
  reshape,
  showShape,
  square,
  sub,
  sum,
  trace,
  transpose,
  type KernelContext,
  type OnnxRule,
  type Tensor,
} from '../../engine';
import twin from './distances.as?wasm';

/**
 * Between the rows of [groups, count, depth] and the columns of [groups, depth, points].
 * It is formed from differences, so it is exactly 0 where two points coincide.
 */
export function squaredDistances(rows: Tensor, columns: Tensor): Tensor {
  const [groups, count, depth] = rows.shape;
  const points = columns.shape[2];
  if (rows.shape.length !== 3 || columns.shape.join() !== [groups, depth, points].join())
    throw new Error(`No distances between ${showShape(rows.shape)} and ${showShape(columns.shape)}`);
  const lower = ({ plan, inputs: [z, s], outputs: [result] }: KernelContext): void =>
    plan.launch({
      shader,
      threads: result.size,
      twin: [twin, 'squaredDistances'],
      division: {
        along: 'groups',
        strides: { z: count * depth, s: depth * points, result: count * points },
        cost: 4 * count * depth * points,
      },
      args: { z, s, result, groups, count, depth, points },
    });
  const gradient = pullback((g, [z, s]) => [
    mul(sub(mul(z, sum(g, 2, { keepAxis: true })), matmul(g, transpose(s))), 2),
    mul(sub(mul(s, sum(g, 1, { keepAxis: true })), matmul(transpose(z), g)), 2),
  ]);
  const onnx: OnnxRule = (_, [z, s]) =>
    sum(square(sub(reshape(z, [groups, count, depth, 1]), reshape(s, [groups, 1, depth, points]))), 2);
  return trace(
    { name: 'squaredDistances', form: { kind: 'kernel', lower }, gradient, onnx },
    [rows, columns],
    [groups, count, points],
  );
}
