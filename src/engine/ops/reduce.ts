import shader from '../../../shaders/common/reduce.wgsl?raw';
import type { PlanBuilder } from '../plan/builder';
import type { Region } from '../plan/plan';
import { resolveAxis, sameShape, showShape, sizeOf, withAxis, type Shape } from '../shape';
import { pullback, trace, zeros, type GradientRule, type KernelContext, type Tensor } from '../tensor';
import { div, equal, mul } from './elementwise';
import { broadcastTo, reshape } from './layout';
import twin from './reduce.as?wasm';

/** A reduction of the middle axis of [outer, length, inner]. */
export interface Reduction {
  outer: number;
  length: number;
  inner: number;
  largest: boolean;
}

const LONGEST_RUN = 256;

/** Reduces in passes of short runs, which needs no barrier and keeps float32 sums accurate. */
export function lowerReduction(
  plan: PlanBuilder,
  x: Region,
  result: Region,
  reduction: Reduction,
  factor?: Region,
): void {
  const { outer, length, inner, largest } = reduction;
  // The GPU's passes depend on the device: see webgpu/variants.ts.
  const parts = plan.target.name === 'webgpu' ? 1 : Math.ceil(length / LONGEST_RUN);
  const partial = parts === 1 ? result : plan.allocate(outer * parts * inner);
  plan.launch({
    shader,
    threads: partial.size,
    twin: [twin, 'reduce'],
    division: {
      along: 'outer',
      strides: { x: length * inner, factor: length * inner, result: parts * inner },
      cost: 2 * length * inner,
    },
    args: {
      x,
      result: partial,
      outer,
      count: length,
      inner,
      parts,
      largest: Number(largest),
      factor: factor ?? 0,
      isProduct: factor ? 1 : 0,
    },
  });
  if (parts > 1) lowerReduction(plan, partial, result, { ...reduction, length: parts });
}

/** Reduces axes `first` to `last`, keeping each with length one. */
function reduceSpan(
  x: Tensor,
  first: number,
  last: number,
  name: 'sum' | 'max',
  gradient: GradientRule,
): Tensor {
  const shape = x.shape.map((length, axis) => (axis >= first && axis <= last ? 1 : length));
  const length = sizeOf(x.shape.slice(first, last + 1));
  if (length === 1) return x;
  if (length === 0 && name === 'max') throw new Error(`max over an empty axis of ${showShape(x.shape)}`);
  if (length === 0) return zeros(shape);
  const outer = sizeOf(x.shape.slice(0, first));
  const inner = sizeOf(x.shape.slice(last + 1));
  const lower = ({ plan, inputs, outputs }: KernelContext): void =>
    lowerReduction(
      plan,
      inputs[0],
      outputs[0],
      { outer, length, inner, largest: name === 'max' },
      inputs.at(1),
    );
  return trace(
    {
      name,
      form: { kind: 'kernel', lower, takesFactors: name === 'sum' && inner === 1 },
      isFixedByShapes: true,
      gradient,
      onnx: (graph, [given]) =>
        graph.node(name === 'sum' ? 'ReduceSum' : 'ReduceMax', [
          given,
          graph.integers([...shape.keys()].slice(first, last + 1)),
        ]),
    },
    [x],
    shape,
  );
}

function sumSpan(x: Tensor, first: number, last: number): Tensor {
  return reduceSpan(
    x,
    first,
    last,
    'sum',
    pullback((g) => [broadcastTo(g, x.shape)]),
  );
}

function maxSpan(x: Tensor, first: number, last: number): Tensor {
  const shareAmongTies = pullback((g, [input], largest) => {
    const ties = equal(input, largest);
    return [mul(ties, div(g, sumSpan(ties, first, last)))];
  });
  return reduceSpan(x, first, last, 'max', shareAmongTies);
}

export interface ReduceOptions {
  /** Keep the reduced axis, with length one. */
  keepAxis?: boolean;
}

/** Reduces one axis, or all of them to a scalar when none is named. */
type Reducer = (x: Tensor, axis?: number, options?: ReduceOptions) => Tensor;

function reducer(span: typeof sumSpan): Reducer {
  return (x, along, { keepAxis = false } = {}) => {
    if (along === undefined) return reshape(span(x, 0, x.shape.length - 1), []);
    const axis = resolveAxis(along, x.shape);
    return reshape(span(x, axis, axis), keepAxis ? withAxis(x.shape, axis, 1) : x.shape.toSpliced(axis, 1));
  };
}

export const sum: Reducer = reducer(sumSpan);
export const max: Reducer = reducer(maxSpan);

export function mean(x: Tensor, axis?: number, options?: ReduceOptions): Tensor {
  return div(sum(x, axis, options), axis === undefined ? x.size : x.shape[resolveAxis(axis, x.shape)]);
}

/** The adjoint of broadcasting: sums x down to a shape that broadcasts to x's. */
export function sumTo(x: Tensor, shape: Shape): Tensor {
  if (sameShape(x.shape, shape)) return x;
  const added = x.shape.length - shape.length;
  const isSummed = (axis: number): boolean => axis < added || shape[axis - added] === 1;
  let total = x;
  for (let first = 0; first < x.shape.length; first++) {
    if (!isSummed(first)) continue;
    let last = first;
    while (last + 1 < x.shape.length && isSummed(last + 1)) last++;
    total = sumSpan(total, first, last);
    first = last;
  }
  return reshape(total, shape);
}
