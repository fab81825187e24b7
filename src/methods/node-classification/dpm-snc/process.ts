// Gaussian diffusion, y_t = √ā_t y_0 + √(1 − ā_t) ε, on tensors [rows, copies, numbers]. Copies are independent.
import type { Schedule } from '../../../blocks/diffusion';
import {
  add,
  div,
  floor,
  less,
  maximum,
  mul,
  normal,
  reshape,
  scan,
  split,
  sqrt,
  square,
  sub,
  sum,
  sumTo,
  tensor,
  uniform,
  vjp,
  where,
  type Operand,
  type Tensor,
} from '../../../engine';
import { asColumns, take } from '../../../kernels';

/** The noise that it sees in y_t. `times` is [copies], or [1] if they share one. */
export type Denoise = (noisy: Tensor, times: Tensor) => Tensor;

/** Step 1/r is bounded where the known labels are met already. */
const LEAST_MISFIT = 1e-6;

/** √ā_t and √(1 − ā_t), each as [copies, 1]. */
function mixtureAt({ signal }: Schedule, times: Tensor): Tensor[] {
  return [signal, signal.map((share) => 1 - share)].map((shares) =>
    asColumns(take(tensor(shares.map(Math.sqrt)), times)),
  );
}

/** ε = √(1 − ā) y_t + √ā v for a network v (Salimans and Ho, 2022), so that ŷ does not magnify its errors by 1/√ā. */
export function withSkip(network: Denoise, schedule: Schedule): Denoise {
  return (noisy, times) => {
    const [ofClean, ofNoise] = mixtureAt(schedule, times);
    return add(mul(ofNoise, noisy), mul(ofClean, network(noisy, times)));
  };
}

/** The sum over rows of weight · |ε − ε_θ|², averaged over copies that each draw their own t. `weights` is [rows, 1 or copies, 1]. */
export function noiseLoss(
  denoise: Denoise,
  schedule: Schedule,
  { clean, weights, copies }: { clean: Tensor; weights: Tensor; copies: number },
  key: Tensor,
): Tensor {
  const [timeKey, noiseKey] = split(key);
  const times = add(floor(mul(uniform(timeKey, [copies]), schedule.signal.length - 1)), 1);
  const [ofClean, ofNoise] = mixtureAt(schedule, times);
  const noise = normal(noiseKey, clean.shape.with(1, copies));
  const noisy = add(mul(ofClean, clean), mul(ofNoise, noise));
  return div(sum(mul(square(sub(noise, denoise(noisy, times))), weights)), copies);
}

/** The constants of a reverse step: b_t, √(1 − b_t), ā_t, 1 − ā_t, and the last two for t − 1. */
export type Level = Record<
  'time' | 'loss' | 'rootKept' | 'signal' | 'noise' | 'nextSignal' | 'nextNoise',
  Tensor
>;

/** Each is [T], for t = T down to 1. The differences are taken in float64. */
export function levelsOf({ loss, signal }: Schedule): Level {
  const steps = loss.length - 1;
  const downwards = (at: (t: number) => number): Tensor =>
    tensor(Float64Array.from({ length: steps }, (_, i) => at(steps - i)));
  return {
    time: downwards((t) => t),
    loss: downwards((t) => loss[t]),
    rootKept: downwards((t) => Math.sqrt(1 - loss[t])),
    signal: downwards((t) => signal[t]),
    noise: downwards((t) => 1 - signal[t]),
    nextSignal: downwards((t) => signal[t - 1]),
    nextNoise: downwards((t) => 1 - signal[t - 1]),
  };
}

export interface Known {
  /** y_L, [rows, 1, numbers] */
  values: Tensor;
  /** 1 on L, [rows, 1, 1] */
  mask: Tensor;
}

export interface Conditioning extends Known {
  gradientStep: boolean;
  overwrite: boolean;
  sampler: 'paper' | 'code';
}

/** ε_θ, the estimate ŷ = (y_t − √(1 − ā) ε_θ) / √ā, and the map from ∂r/∂ŷ to ∂r/∂y_t through the network. */
export function estimateAt(
  denoise: Denoise,
  level: Level,
  y: Tensor,
): { noise: Tensor; estimate: Tensor; pull: (slope: Tensor) => Tensor } {
  const { value: noise, pull } = vjp((noisy: Tensor) => denoise(noisy, reshape(level.time, [1])), y);
  const unmix = (whole: Tensor, part: Tensor): Tensor =>
    div(sub(whole, mul(sqrt(level.noise), part)), sqrt(level.signal));
  return { noise, estimate: unmix(y, noise), pull: (slope) => unmix(slope, pull(slope)) };
}

/** r = Σ_L |y_L − ŷ|² for each copy, as [copies, 1], and ∂r/∂y_t. */
export function misfitOf(
  { estimate, pull }: ReturnType<typeof estimateAt>,
  { values, mask }: Known,
): { misfit: Tensor; slope: Tensor } {
  const residual = where(mask, sub(estimate, values), 0);
  return { misfit: sumTo(square(residual), [estimate.shape[1], 1]), slope: pull(mul(residual, 2)) };
}

/** One step of manifold-constrained sampling (Chung et al., 2022), or without conditioning of DDPM. `z` is τ N(0, I). */
export function reverseStep(
  denoise: Denoise,
  level: Level,
  y: Tensor,
  z: Tensor,
  conditioning?: Conditioning,
): { next: Tensor; estimate: Tensor } {
  const estimated = estimateAt(denoise, level, y);
  const { noise, estimate } = estimated;
  const centre = div(sub(y, mul(div(level.loss, sqrt(level.noise)), noise)), level.rootKept);
  const free = add(centre, mul(sqrt(level.loss), z));
  if (!conditioning) return { next: free, estimate };

  const isCode = conditioning.sampler === 'code';
  let next = free;
  if (conditioning.gradientStep) {
    const { misfit, slope } = misfitOf(estimated, conditioning);
    next = sub(next, div(slope, maximum(isCode ? sum(misfit) : misfit, LEAST_MISFIT)));
  }
  if (conditioning.overwrite) {
    const [scale, variance] = isCode
      ? [level.signal, level.noise]
      : [sqrt(level.nextSignal), level.nextNoise];
    // These rows of z have just been discarded, so they are still fresh.
    next = where(conditioning.mask, add(mul(scale, conditioning.values), mul(sqrt(variance), z)), next);
  }
  return { next: isCode ? where(less(1, level.time), next, free) : next, estimate };
}

/** From y_T = τ z down to y_0. `estimates` stacks ŷ for t = T to 1, and costs nothing unless it is read. */
export function reverseChain(
  denoise: Denoise,
  schedule: Schedule,
  { shape, temperature, key }: { shape: readonly number[]; temperature: Operand; key: Tensor },
  conditioning?: Conditioning,
): { last: Tensor; estimates: Tensor } {
  const draw = (from: Tensor): Tensor => mul(normal(from, shape), temperature);
  const [startKey, chainKey] = split(key);
  const { carry, outputs } = scan(
    (state, level: Level) => {
      const [nextKey, stepKey] = split(state.key);
      const { next, estimate } = reverseStep(denoise, level, state.y, draw(stepKey), conditioning);
      return { carry: { y: next, key: nextKey }, output: estimate };
    },
    { y: draw(startKey), key: chainKey },
    levelsOf(schedule),
  );
  return { last: carry.y, estimates: outputs };
}
