// How a reading corrects the particles. States are [sites, windows, particles, width].
import {
  add,
  div,
  equal,
  exp,
  log,
  log1p,
  matmul,
  max,
  maximum,
  mean,
  mul,
  neg,
  reshape,
  softplus,
  square,
  sub,
  sum,
  tensor,
  where,
  zeros,
  type Tensor,
} from '../../../engine';
import { arange, asColumns, geometricSteps, prefixSum, resample } from '../../../kernels';
import type { Network } from './cells';

const LEAST_SD = 1e-4;
export const FLOW_STEPS = geometricSteps(29, 1.2);

type Emission = Pick<Network, 'toMean' | 'toSd'>;

/** Each is [sites, windows, 1, 1]. `seen` is 0 in a gap. */
export type Reading = { y: Tensor; seen: Tensor };

function along(x: Tensor, direction: Tensor): Tensor {
  const width = direction.size;
  return reshape(matmul(reshape(x, [x.size / width, width]), direction), x.shape.with(3, 1));
}

/** y ~ N(w·x, softplus(c·x)²) */
export const meanOf = ({ toMean }: Emission, x: Tensor): Tensor => along(x, toMean);
export const sdOf = ({ toSd }: Emission, x: Tensor): Tensor => maximum(softplus(along(x, toSd)), LEAST_SD);

export function logDensity(y: Tensor, centre: Tensor, sd: Tensor): Tensor {
  return sub(mul(add(square(div(sub(y, centre), sd)), Math.log(2 * Math.PI)), -0.5), log(sd));
}

/**
 * The Daum–Huang flow for a scalar reading of prior variance s and noise variance R, composed over all
 * its steps: α weighs the innovation, and β shrinks the spread. With k = 1 / (λ s + R) and f = 1 − ε k s / 2,
 * a step is α ← f α + ε k (1 − λ k s / 2) and β ← f β + ε k / 2. So each is a sum of its increments, shrunk by
 * the f of all later steps, and no loop is needed. Since ε ≤ λ, f is at least a half.
 */
export function flowGains(s: Tensor, R: Tensor, stepSizes = FLOW_STEPS): { alpha: Tensor; beta: Tensor } {
  let elapsed = 0;
  const [epsilon, lambda] = [tensor(stepSizes), tensor(stepSizes.map((size) => (elapsed += size)))];
  const spread = asColumns(s);
  const k = div(1, add(mul(lambda, spread), asColumns(R)));
  const half = mul(mul(epsilon, k), 0.5);
  const logF = log1p(neg(mul(half, spread)));
  const lasting = mul(half, exp(sub(prefixSum(logF, { reverse: true }), logF)));
  return { alpha: sum(mul(lasting, sub(2, mul(mul(lambda, k), spread))), -1), beta: sum(lasting, -1) };
}

const overParticles = (x: Tensor): Tensor => mean(x, 2, { keepAxis: true });
const pooled = (x: Tensor): Tensor => overParticles(mean(x, 0, { keepAxis: true }));

/** x ← x + v [α (y − w·μ) − β w·(x − μ)], with v = P w. A window's sites and particles share P and R. */
export function flowUpdate(emission: Emission, x: Tensor, { y, seen }: Reading): Tensor {
  const [centre, predicted] = [pooled(x), meanOf(emission, x)];
  const deviation = sub(predicted, pooled(predicted));
  const v = pooled(mul(sub(x, centre), deviation));
  const { alpha, beta } = flowGains(pooled(square(deviation)), square(sdOf(emission, centre)));
  const own = overParticles(predicted);
  const shift = sub(mul(alpha, sub(y, own)), mul(beta, sub(predicted, own)));
  return add(x, mul(v, where(seen, shift, 0)));
}

/** Systematic resampling of each site's particles by its own reading, at `offset` [sites, windows, 1]. Gradients pass through the survivors. */
export function bootstrapUpdate(
  emission: Emission,
  states: readonly Tensor[],
  { y, seen }: Reading,
  offset: Tensor,
): Tensor[] {
  const top = states[states.length - 1];
  const [sites, windows, particles] = top.shape;
  const scores = reshape(logDensity(y, meanOf(emission, top), sdOf(emission, top)), top.shape.slice(0, 3));
  const weights = exp(sub(scores, max(scores, 2, { keepAxis: true })));
  const places = arange(particles);
  const positions = div(add(add(offset, zeros([sites, windows, 1])), places), particles);
  const picks = where(reshape(seen, [sites, windows, 1]), resample(weights, positions), places);
  const selection = equal(asColumns(picks), places);
  return states.map((state) => matmul(selection, state));
}
