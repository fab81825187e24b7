// The M-step's loss: mask a complete labelling, and ask the denoiser for it back.
import { cosineSchedule } from '../../../blocks/diffusion';
import { logSoftmax } from '../../../blocks/graph-networks/activations';
import {
  add,
  addAll,
  column,
  less,
  mul,
  split,
  sub,
  sum,
  tensor,
  uniform,
  unstack,
  where,
  type Tensor,
} from '../../../engine';
import { take } from '../../../kernels';
import type { Labels } from '../../../tasks/node-classification/types';
import { lossWeights } from '../losses';
import type { RediscSettings } from '.';
import { revealShares } from './sampler';

export interface Masking {
  t: Tensor;
  /** [nodes, 1]: 1 with probability α_t, else 0. */
  kept: Tensor;
  /** λ_t */
  share: Tensor;
}

/** Times come in antithetic pairs, t and T + 1 − t. */
export function drawMaskings(key: Tensor, size: number, steps: number, draws: number): Masking[] {
  const [timeKey, ...maskKeys] = split(key, draws + 1);
  const positions = unstack(mul(uniform(timeKey, [Math.ceil(draws / 2)]), steps));
  const times = tensor(new Float64Array(steps).map((_, i) => i + 1));
  const [signal, shares] = [cosineSchedule(steps).signal, revealShares(steps)].map((all) => tensor(all));
  return maskKeys.map((maskKey, draw) => {
    const t0 = add(sum(where(less(times, positions[Math.floor(draw / 2)]), 1, 0)), 1);
    const t = draw % 2 ? sub(steps + 1, t0) : t0;
    return {
      t,
      kept: where(less(uniform(maskKey, [size, 1]), take(signal, t)), 1, 0),
      share: take(shares, t),
    };
  });
}

/** `target` is one-hot. The bound is T E[λ_t Σ_masked CE] for each node; the balanced loss gives the known nodes half the weight. */
export function maskedLoss(
  { loss, steps }: Pick<RediscSettings, 'loss' | 'steps'>,
  known: Labels,
  target: Tensor,
  maskings: readonly Masking[],
  logits: (visible: Tensor, t: Tensor, draw: number) => Tensor,
): Tensor {
  const size = known.length;
  const balance = column(lossWeights(known));
  const terms = maskings.map(({ t, kept, share }, draw) => {
    const weights = loss === 'balanced' ? balance : mul(sub(1, kept), mul(share, steps / size));
    return sum(mul(mul(logSoftmax(logits(mul(target, kept), t, draw)), target), weights));
  });
  return mul(addAll(...terms), -1 / maskings.length);
}
