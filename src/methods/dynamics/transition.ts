// The model that the Gaussian-process methods share: x′ = m(x) + f(x, c) + N(0, Q), and y = [I 0] x + N(0, R).
import type { KernelName } from '../../blocks/gp/kernels';
import type { GpParameters, InducingPosterior, SparseGp } from '../../blocks/gp/sparse';
import type { Scaling } from '../../blocks/scaling';
import { transitionInputs, type Transition } from '../../blocks/state-space/ensemble';
import { add, exp, full, HostRandom, mul, tensor, zeros, type Tensor } from '../../engine';

/** In standardised units. It keeps the bound finite where the data is exact. */
const LEAST_VARIANCE = 1e-6;

export interface Structure {
  states: number;
  inducing: number;
  kernel: KernelName;
  /** m(x) = x, and otherwise 0. */
  residual: boolean;
  /** One kernel and one set of inducing inputs serve every state. */
  isShared?: boolean;
}

export type TransitionParameters = {
  gp: GpParameters;
  q: InducingPosterior;
  /** [states, 1] */
  logProcessSd: Tensor;
};

export function varianceOf(logSd: Tensor): Tensor {
  return add(exp(mul(logSd, 2)), LEAST_VARIANCE);
}

/** R [targets] in the model's units: as learned, unless the user gave it in theirs. */
export function sensorVariance(
  logNoiseSd: Tensor,
  given: number,
  { scalings }: { scalings: readonly Scaling[] },
): Tensor {
  return given > 0
    ? tensor(scalings.map(({ scale }) => Math.max(given / scale ** 2, LEAST_VARIANCE)))
    : varianceOf(logNoiseSd);
}

/** N(m + μ, B + Q) given v: one function [states, M], or one for each point, [states, M, N]. */
export function transitionGiven(
  gp: SparseGp,
  v: Tensor,
  processVariance: Tensor,
  residual: boolean,
): Transition {
  return (states, controls) => {
    const { mean, variance } = gp.given(v, transitionInputs(states, controls));
    return { mean: residual ? add(states, mean) : mean, variance: add(variance, processVariance) };
  };
}

/** A start that knows nothing of the data: inducing inputs uniform on [−2, 2], and a function near 0. */
export function blankTransition(
  { states, inducing, isShared }: Structure,
  controls: number,
  seed: number,
): TransitionParameters {
  const random = new HostRandom(seed, 'inducing inputs');
  const [groups, inputs] = [isShared ? 1 : states, states + controls];
  const drawn = (shape: number[], draw: () => number): Tensor =>
    tensor(Float64Array.from({ length: shape.reduce((a, b) => a * b) }, draw), shape);
  return {
    gp: {
      inducing: drawn([groups, inducing, inputs], () => random.uniform(-2, 2)),
      logLengths: full([groups, inputs], Math.log(2)),
      logSd: zeros([groups, 1]),
    },
    q: {
      mean: drawn([states, inducing], () => 0.1 * random.normal()),
      logSds: full([states, inducing], Math.log(0.1)),
      shear: zeros([states, inducing, inducing]),
    },
    logProcessSd: full([states, 1], Math.log(0.3)),
  };
}
