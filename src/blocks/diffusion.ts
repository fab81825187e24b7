// What diffusion models share: the noise schedule and the code for the time.
import { concat, cos, mul, sin, tensor, type Tensor } from '../engine';
import { asColumns } from '../kernels';

/** Each has an entry for t = 0 to T. */
export interface Schedule {
  /** b_t: the share of the signal that step t destroys. */
  loss: Float64Array;
  /** ā_t = Π (1 − b_s) for s ≤ t: the share that is left. */
  signal: Float64Array;
}

const OFFSET = 0.015;
const LEAST_LOSS = 0.001;

/** Nichol and Dhariwal's cosine schedule, clipped, after a first step that loses 0.001. */
export function cosineSchedule(steps: number): Schedule {
  const f = (t: number): number => Math.cos((((t / steps + OFFSET) / (1 + OFFSET)) * Math.PI) / 2) ** 2;
  const loss = new Float64Array(steps + 1).map((_, t) =>
    t === 0 ? LEAST_LOSS : Math.min(Math.max(1 - f(t) / f(t - 1), LEAST_LOSS), 1 - LEAST_LOSS),
  );
  let left = 1;
  return { loss, signal: loss.map((lost) => (left *= 1 - lost)) };
}

export const TIME_CODE_WIDTH = 128;

/** [sin 4tω, cos 4tω] with ω_k = 10000^(−k/63), on a new last axis. */
export function timeCode(times: Tensor): Tensor {
  const count = TIME_CODE_WIDTH / 2;
  const angles = mul(
    asColumns(times),
    tensor(new Float64Array(count).map((_, k) => 4 * 10_000 ** (-k / (count - 1)))),
  );
  return concat([sin(angles), cos(angles)], -1);
}
