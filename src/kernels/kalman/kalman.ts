// The Kalman filter, its smoother and its gradient, each with the time loop inside one kernel.
import small from '../../../shaders/dense/small.wgsl?raw';
import filterShader from '../../../shaders/kalman/filter.wgsl?raw';
import gain from '../../../shaders/kalman/gain.wgsl?raw';
import scoreShader from '../../../shaders/kalman/score.wgsl?raw';
import smootherShader from '../../../shaders/kalman/smoother.wgsl?raw';
import {
  applyOp,
  indices,
  matmul,
  mul,
  neg,
  pullback,
  reshape,
  sizeOf,
  slice,
  sub,
  sum,
  sumTo,
  trace,
  transpose,
  type KernelContext,
  type PlanBuilder,
  type Region,
  type Shape,
  type Tensor,
} from '../../engine';
import { chunksOf, workersOf } from '../chunks';
import fewStatesTwin from './few-states.as?wasm';
import twin from './kalman.as?wasm';
import {
  arrange,
  ARRAY_NAMES,
  type Arranged,
  type Filtered,
  type LinearModel,
  type Readings,
  type Smoothed,
} from './model';

type Sizes = Omit<Arranged, 'arrays'>;

const KERNELS = { filter: filterShader, smoother: smootherShader, score: scoreShader };
/** Room for the twin's table of addresses. */
const TABLE_ELEMENTS = 16;
/** Up to this many states, the float64 filter has a twin of its own. */
const FEW_STATES = 4;

const floats = (...shapes: Shape[]): { shape: Shape; dtype: 'float' }[] =>
  shapes.map((shape) => ({ shape, dtype: 'float' }));

function notDifferentiable(): never {
  throw new Error(
    'The Kalman kernels differentiate the log-likelihood only, and once. For more, use squareRootFilter or parallelFilter.',
  );
}

/** The model's arrays, then the table of their steps per series and per time. */
function kernelInputs({ arrays }: Arranged): Tensor[] {
  const steps = ARRAY_NAMES.flatMap((name) => {
    const [batch, count, ...sides] = arrays[name].shape;
    return [batch === 1 ? 0 : count * sizeOf(sides), count === 1 ? 0 : sizeOf(sides)];
  });
  return [...ARRAY_NAMES.map((name) => arrays[name]), indices(steps)];
}

/** `regions` are those of `kernelInputs` and then the four arrays of moments. */
function launch(
  plan: PlanBuilder,
  name: keyof typeof KERNELS,
  { batch, count, n, p }: Sizes,
  regions: readonly Region[],
  more: Record<string, Region | number>,
): void {
  const names = [...ARRAY_NAMES, 'steps', 'predictedMean', 'predictedCov', 'mean', 'cov'];
  const hasFewStates = name === 'filter' && n <= FEW_STATES && plan.target.precision === 'float64';
  const workSize = TABLE_ELEMENTS + (hasFewStates ? 128 + p * (16 + p) : 8 * Math.max(n, p) ** 2);
  const work = plan.allocate(workersOf(plan, batch) * workSize);
  const args = {
    ...Object.fromEntries(names.map((label, i) => [label, regions[i]])),
    work,
    batch,
    n,
    p,
    count,
    ...more,
  };
  const chunks = chunksOf(plan, count, 8 * Math.max(n, p) ** 3 + 100);
  for (const chunk of name === 'filter' ? chunks : chunks.toReversed()) {
    const isGpu = plan.target.name === 'webgpu';
    plan.launch({
      shader: KERNELS[name] + gain + small,
      threads: batch,
      twin: [hasFewStates ? fewStatesTwin : twin, name],
      args: isGpu ? { ...args, workSize, ...chunk } : args,
    });
  }
}

/** The gradient of each series' log-likelihood for each of the model's arrays, times that series' cotangent. */
function score(sizes: Sizes, inputs: readonly Tensor[], cotangent: Tensor): (Tensor | undefined)[] {
  const { batch, count, n, p } = sizes;
  // y shares the gradient of d, so that one is kept for every time.
  const shapes = inputs
    .slice(0, 6)
    .map(({ shape }, slot) => [batch, slot === 4 ? count : shape[1], ...shape.slice(2)]);
  const starts = [0];
  for (const [slot, shape] of shapes.entries()) starts.push(starts[slot] + sizeOf(shape.slice(1)));
  const table = indices(
    shapes.flatMap(([, times, ...sides], slot) => [starts[slot], starts[6], times === 1 ? 0 : sizeOf(sides)]),
  );
  const lower = ({ plan, inputs: regions, outputs: [r, N, scores] }: KernelContext): void =>
    launch(plan, 'score', sizes, regions, { r, N, scoreSteps: regions[inputs.length], score: scores });
  const op = { name: 'kalmanScore', form: { kind: 'kernel', lower }, gradient: notDifferentiable } as const;
  const [r, N, scores] = applyOp(
    op,
    [...inputs, table],
    floats([batch, 1, n, 1], [batch, 1, n, n], [batch, starts[6]]),
  );

  const parts = shapes.map((shape, slot) => reshape(slice(scores, starts[slot], starts[slot + 1], 1), shape));
  const all = [
    ...parts,
    neg(reshape(parts[4], [batch, count, p, 1])),
    undefined,
    r,
    mul(sub(matmul(r, transpose(r)), N), 0.5),
  ];
  return all.map(
    (part, slot) => part && sumTo(mul(part, reshape(cotangent, [batch, 1, 1, 1])), inputs[slot].shape),
  );
}

/** `failedAt` is 0 for each series, or the first time, from 1, at which the innovation had no positive variance. */
export function kalmanFilter(model: LinearModel, readings: Readings): Filtered & { failedAt: Tensor } {
  const arranged = arrange(model, readings);
  const { batch, count, n } = arranged;
  const inputs = kernelInputs(arranged);
  const lower = ({
    plan,
    inputs: regions,
    outputs: [terms, failedAt, ...history],
    used,
  }: KernelContext): void => {
    // The likelihood alone needs no memory that grows with the length.
    const keeps = used.slice(2).includes(true);
    const moments = keeps ? history : history.map(({ size }) => plan.allocate(size / Math.max(1, count)));
    launch(plan, 'filter', arranged, [...regions, ...moments], { keeps: Number(keeps), terms, failedAt });
  };
  const moments = [
    [batch, count, n, 1],
    [batch, count, n, n],
  ];
  const op = { name: 'kalmanFilter', form: { kind: 'kernel', lower }, gradient: notDifferentiable } as const;
  const [terms, failedAt, ...history] = applyOp(
    op,
    inputs,
    floats([batch, count], [batch], ...moments, ...moments),
  );

  // The gradient belongs to the total, so it is attached after the terms are added.
  const gradient = pullback((g, [, ...rest]) => [undefined, ...score(arranged, rest, g)]);
  const logLikelihood = trace(
    { name: 'kalmanLikelihood', form: { kind: 'alias', offset: 0 }, gradient },
    [sum(terms, 1), ...inputs, ...history],
    [batch],
  );
  return {
    predicted: { mean: history[0], cov: history[1] },
    filtered: { mean: history[2], cov: history[3] },
    logLikelihood,
    failedAt,
  };
}

/** It reads only A and Q of the model, so it also smooths the moments of a linearised filter. */
export function kalmanSmoother(
  model: LinearModel,
  readings: Readings,
  { predicted, filtered }: Omit<Filtered, 'logLikelihood'>,
): Smoothed {
  const arranged = arrange(model, readings);
  const lower = ({ plan, inputs, outputs: [smoothedMean, smoothedCov, cross] }: KernelContext): void =>
    launch(plan, 'smoother', arranged, inputs, { smoothedMean, smoothedCov, cross });
  const [mean, cov, cross] = applyOp(
    { name: 'kalmanSmoother', form: { kind: 'kernel', lower }, gradient: notDifferentiable },
    [...kernelInputs(arranged), predicted.mean, predicted.cov, filtered.mean, filtered.cov],
    [filtered.mean, filtered.cov, filtered.cov],
  );
  return { mean, cov, cross };
}
