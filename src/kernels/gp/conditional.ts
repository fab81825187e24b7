// The inner loop of a sparse Gaussian process with a squared-exponential kernel. In float32 WebAssembly it is one kernel
// that stays in the cache and skips the zeros of W. Elsewhere it is the same formula, from ordinary ops.
import {
  applyOp,
  exp,
  matmul,
  mul,
  reshape,
  square,
  sum,
  vjp,
  zeros,
  type GradientContext,
  type KernelContext,
  type PlanBuilder,
  type Division,
  type Region,
  type Shape,
  type Tensor,
} from '../../engine';
import { squaredDistances } from '../dense/distances';
import { asRows, lowerPart } from '../dense/matrices';
import twin from './conditional.as?wasm';

const TILE = 16;

function formula([z, s, whitening, v]: readonly Tensor[]): Tensor[] {
  const a = matmul(whitening, exp(mul(squaredDistances(z, s), -0.5)));
  const explained = sum(square(a), 1);
  return [reshape(matmul(asRows(v), a), explained.shape), explained];
}

function pulledBack(operands: readonly Tensor[]): readonly Tensor[] {
  return vjp(formula, operands.slice(0, 4)).pull(operands.slice(4, 6));
}

const isFused = ({ target }: PlanBuilder): boolean =>
  target.name === 'wasm' && target.precision === 'float32';

const shapesOf = (tensors: readonly Tensor[]): Shape[] => tensors.map(({ shape }) => shape);

function sizesOf([
  {
    shape: [groups, count, depth],
  },
  s,
]: readonly Tensor[]): Record<'groups' | 'count' | 'depth' | 'points', number> {
  return { groups, count, depth, points: s.shape[2] };
}

/** Every array has the groups as its first axis. */
function byGroup(
  { groups, count, depth, points }: ReturnType<typeof sizesOf>,
  args: Record<string, Region | number>,
): Division {
  const strides = Object.entries(args).flatMap(([name, arg]) =>
    typeof arg === 'number' ? [] : [[name, arg.size / groups] as const],
  );
  return {
    along: 'groups',
    strides: Object.fromEntries(strides),
    cost: 2 * points * count * (count + 3 * depth + 20),
  };
}

function gradient({ inputs, outputs: [mean, , kept], cotangents }: GradientContext): Tensor[] {
  const operands = [...inputs, ...[0, 1].map((i) => cotangents[i] ?? zeros(mean.shape))];
  const sizes = sizesOf(inputs);
  const lower = ({ plan, inputs: regions, outputs }: KernelContext): void => {
    if (!isFused(plan)) return plan.lowerFromOps(pulledBack, shapesOf(operands), regions, outputs);
    const [[z, , whitening, v, ofMean, ofExplained, saved], [toZ, toS, toWhitening, toV]] = [
      regions,
      outputs,
    ];
    const { groups, count, depth } = sizes;
    const workSize = TILE * (2 * count + 4) + 4 * count * (count + depth + 2);
    const work = plan.allocate(groups * workSize);
    const args = {
      z,
      whitening,
      v,
      kept: saved,
      ofMean,
      ofExplained,
      toZ,
      toS,
      toWhitening,
      toV,
      work,
      ...sizes,
    };
    plan.launch({ threads: 1, twin: [twin, 'conditionalPullback'], division: byGroup(sizes, args), args });
  };
  const second = ({ inputs: given, cotangents: later }: GradientContext): Tensor[] =>
    vjp(pulledBack, given.slice(0, 6))
      .pull(inputs.map(({ shape }, i) => later[i] ?? zeros(shape)))
      .slice();
  return applyOp(
    { name: 'conditionalPullback', form: { kind: 'kernel', lower }, gradient: second },
    [...operands, kept],
    inputs,
  );
}

/**
 * With a = W exp(−|z − s|² / 2): the mean vᵀa and the explained variance aᵀa, both [groups, points].
 * z is [groups, count, depth], s [groups, depth, points], W lower triangular, and v [groups, count].
 */
export function gpConditional(
  z: Tensor,
  s: Tensor,
  whitening: Tensor,
  v: Tensor,
): { mean: Tensor; explained: Tensor } {
  const operands = [z, s, lowerPart(whitening), v];
  const sizes = sizesOf(operands);
  const { groups, count, depth, points } = sizes;
  const tileSize = TILE * (depth + 2 * count + 1);
  const lower = ({ plan, inputs, outputs: [mean, explained, kept], used }: KernelContext): void => {
    if (!isFused(plan)) return plan.lowerFromOps(formula, shapesOf(operands), inputs, [mean, explained]);
    const given = { z: inputs[0], s: inputs[1], whitening: inputs[2], v: inputs[3] };
    const args = {
      ...given,
      mean,
      explained,
      kept: used[2] ? kept : plan.allocate(groups * tileSize),
      keeps: Number(used[2]),
      ...sizes,
    };
    plan.launch({ threads: 1, twin: [twin, 'conditional'], division: byGroup(sizes, args), args });
  };
  const shapes = [
    [groups, points],
    [groups, points],
    [groups * Math.ceil(points / TILE), tileSize],
  ];
  const [mean, explained] = applyOp(
    {
      name: 'gpConditional',
      form: { kind: 'kernel', lower },
      gradient,
      onnx: (_, inputs) => formula(inputs),
    },
    operands,
    shapes.map((shape) => ({ shape, dtype: 'float' })),
  );
  return { mean, explained };
}
