// Ops that rearrange values. All but `concat` only change how memory is read.
import type { OnnxRule } from '../onnx/rule';
import {
  broadcastShapes,
  broadcastStrides,
  resolveAxis,
  sameShape,
  showShape,
  sizeOf,
  stridesOf,
  withAxis,
  type Shape,
} from '../shape';
import { pullback, trace, zeros, type Form, type KernelContext, type Tensor } from '../tensor';
import { copyBlock } from './copy';
import { sumTo } from './reduce';

/** The same values as a new node of the trace. */
export function identity(x: Tensor): Tensor {
  return trace(
    { name: 'identity', form: { kind: 'alias', offset: 0 }, gradient: pullback((g) => [g]) },
    [x],
    x.shape,
    x.dtype,
  );
}

export function reshape(x: Tensor, shape: Shape): Tensor {
  if (sizeOf(shape) !== x.size)
    throw new Error(`Cannot reshape ${showShape(x.shape)} to ${showShape(shape)}`);
  if (sameShape(shape, x.shape)) return x;
  const gradient = pullback((g) => [reshape(g, x.shape)]);
  return trace({ name: 'reshape', form: { kind: 'alias', offset: 0 }, gradient }, [x], shape, x.dtype);
}

function view(x: Tensor, strides: readonly number[], offset = 0): Form {
  if (x.dtype !== 'float') throw new Error('Only floats can be read with strides');
  return { kind: 'view', strides, offset };
}

export function broadcastTo(x: Tensor, shape: Shape): Tensor {
  if (sameShape(x.shape, shape)) return x;
  if (!sameShape(broadcastShapes([x.shape, shape]), shape)) {
    throw new Error(`Cannot broadcast ${showShape(x.shape)} to ${showShape(shape)}`);
  }
  const form = view(x, broadcastStrides(x.shape, stridesOf(x.shape), shape));
  const onnx: OnnxRule = (graph, [given]) => graph.node('Expand', [given, graph.integers(shape)]);
  return trace({ name: 'broadcast', form, gradient: pullback((g) => [sumTo(g, x.shape)]), onnx }, [x], shape);
}

/** Axis i of the result is axis `order[i]` of x. */
export function permuteAxes(x: Tensor, order: readonly number[]): Tensor {
  const inverse = x.shape.map((_, axis) => order.indexOf(axis));
  if (order.length !== x.shape.length || inverse.includes(-1)) {
    throw new Error(`${showShape(order)} is not an order of the axes of ${showShape(x.shape)}`);
  }
  const strides = stridesOf(x.shape);
  const form = view(
    x,
    order.map((axis) => strides[axis]),
  );
  const gradient = pullback((g) => [permuteAxes(g, inverse)]);
  return trace(
    {
      name: 'permuteAxes',
      form,
      gradient,
      onnx: (graph, inputs) => graph.node('Transpose', inputs, { perm: order }),
    },
    [x],
    order.map((axis) => x.shape[axis]),
  );
}

/** Swaps the last two axes. */
export function transpose(x: Tensor): Tensor {
  const leading = x.shape.slice(0, -2).map((_, axis) => axis);
  return permuteAxes(x, [...leading, leading.length + 1, leading.length]);
}

/** The entries from `start` up to, but not including, `end` along one axis. */
export function slice(x: Tensor, start: number, end: number, along = 0): Tensor {
  const axis = resolveAxis(along, x.shape);
  const length = x.shape[axis];
  if (start < 0 || end < start || end > length) {
    throw new Error(`Cannot take ${start}..${end} from axis ${axis} of ${showShape(x.shape)}`);
  }
  const strides = stridesOf(x.shape);
  const offset = start * strides[axis];
  const isContiguous = sizeOf(x.shape.slice(0, axis)) === 1;
  const form: Form = isContiguous ? { kind: 'alias', offset } : view(x, strides, offset);
  const padding = (count: number): Tensor => zeros(withAxis(x.shape, axis, count));
  const gradient = pullback((g) => [concat([padding(start), g, padding(length - end)], axis)]);
  const onnx: OnnxRule = (graph, [given]) =>
    graph.node('Slice', [given, ...[start, end, axis].map((value) => graph.integers([value]))]);
  return trace({ name: 'slice', form, gradient, onnx }, [x], withAxis(x.shape, axis, end - start), x.dtype);
}

/** The entries along the first axis, each without that axis. */
export function unstack(x: Tensor): Tensor[] {
  return Array.from({ length: x.shape[0] }, (_, i) => reshape(slice(x, i, i + 1), x.shape.slice(1)));
}

export function concat(parts: readonly Tensor[], along = 0): Tensor {
  const [{ shape: first, dtype }] = parts;
  const axis = resolveAxis(along, first);
  if (
    parts.some(
      (part) => part.dtype !== dtype || !sameShape(withAxis(part.shape, axis, 0), withAxis(first, axis, 0)),
    )
  ) {
    throw new Error(
      `Cannot join ${parts.map((part) => showShape(part.shape)).join(', ')} along axis ${axis}`,
    );
  }
  const starts = [0];
  for (const [i, part] of parts.entries()) starts.push(starts[i] + part.shape[axis]);
  const total = starts[parts.length];
  const rows = sizeOf(first.slice(0, axis));
  const inner = sizeOf(first.slice(axis + 1));

  const lower = ({ plan, inputs, outputs: [joined] }: KernelContext): void => {
    inputs.forEach((from, i) => {
      const to = { ...joined, offset: joined.offset + starts[i] * inner };
      copyBlock(plan, {
        from,
        to,
        rows,
        width: (starts[i + 1] - starts[i]) * inner,
        toStride: total * inner,
      });
    });
  };
  const gradient = pullback((g, inputs) => inputs.map((_, i) => slice(g, starts[i], starts[i + 1], axis)));
  const onnx: OnnxRule = (graph, inputs) => graph.node('Concat', inputs, { axis });
  return trace(
    { name: 'concat', form: { kind: 'kernel', lower }, isFixedByShapes: true, gradient, onnx },
    parts,
    withAxis(first, axis, total),
    dtype,
  );
}

/** Joins tensors of one shape along a new first axis. */
export function stack(parts: readonly Tensor[]): Tensor {
  return concat(parts.map((part) => reshape(part, [1, ...part.shape])));
}
