// One component: a stochastic differential equation whose drift is a Gaussian process, in units of its own step.
import { drawInducing, marginalAt, sparseGp, type InducingPosterior } from '../../../blocks/gp/sparse';
import { transitionInputs, type Transition } from '../../../blocks/state-space/ensemble';
import {
  add,
  constantsLike,
  evaluate,
  exp,
  full,
  matmul,
  mul,
  reshape,
  slice,
  sqrt,
  sub,
  transpose,
  wasmBackend,
  zeros,
  type Tensor,
} from '../../../engine';
import { blankTransition, type Structure, type TransitionParameters } from '../transition';
import type { MrSettings } from '.';

const START = { sd: 0.5, processSd: 0.01, inducingSd: 0.02, initialSd: 0.1, restoring: -0.2 };

export type Component = TransitionParameters & {
  /** q(x₀), [1, states] */
  initial: InducingPosterior;
};

/** The mean and variance of the drift at inputs [states + controls, paths]. */
export type Drift = (inputs: Tensor) => { mean: Tensor; variance: Tensor };

/** Each path keeps one draw of the function, unless the settings ask for PR-SSM's scheme. */
export function driftOf(
  { gp: parameters, q }: Component,
  key: Tensor,
  paths: number,
  { kernel, sampling, leak }: MrSettings,
): Drift {
  const gp = sparseGp(parameters, kernel);
  const v = drawInducing(q, key, paths);
  return (inputs) => {
    const { mean, variance } = sampling === 'each-step' ? marginalAt(gp, q, inputs) : gp.given(v, inputs);
    return { mean: sub(mean, mul(slice(inputs, 0, q.mean.shape[0]), leak)), variance };
  };
}

/** Euler–Maruyama over h of the component's own steps: N(x + h μ, h² Σ + h Q). */
export function eulerStep(processVariance: Tensor, drift: Drift, h: number): Transition {
  return (x, controls) => {
    const { mean, variance } = drift(transitionInputs(x, controls));
    return {
      mean: add(x, mul(mean, h)),
      variance: add(mul(variance, h * h), mul(processVariance, h)),
    };
  };
}

export function advance(
  step: Transition,
  x: Tensor,
  { controls, noise }: { controls: Tensor; noise: Tensor },
): Tensor {
  const { mean, variance } = step(x, controls);
  return add(mean, mul(sqrt(variance), noise));
}

export function drawInitial({ initial }: Component, key: Tensor, paths: number): Tensor {
  return reshape(drawInducing(initial, key, paths), [initial.mean.size, paths]);
}

export function blankComponent(structure: Structure, controls: number, seed: number): Component {
  const { states } = structure;
  const { gp, q } = blankTransition(structure, controls, seed);
  return {
    gp: { ...gp, logSd: full([1, 1], Math.log(START.sd)) },
    q: { ...q, logSds: full(q.logSds.shape, Math.log(START.inducingSd)) },
    logProcessSd: full([states, 1], Math.log(START.processSd)),
    initial: {
      mean: zeros([1, states]),
      logSds: full([1, states], Math.log(START.initialSd)),
      shear: zeros([1, states, states]),
    },
  };
}

/** Its drift pulls towards 0. One that starts flat is a random walk, which runs away over a long recording. */
export async function restoringComponent(
  structure: Structure,
  controls: number,
  seed: number,
  leak: number,
): Promise<Component> {
  const blank = blankComponent(structure, controls, seed);
  const { gp, q } = blank;
  const values = mul(slice(gp.inducing, 0, structure.states, 2), START.restoring + leak);
  // v = L⁻¹ u, and the whitening is L⁻¹ times the kernel's variance.
  const v = mul(matmul(sparseGp(gp, structure.kernel).whitening, values), exp(mul(gp.logSd, -2)));
  const start = { ...blank, q: { ...q, mean: add(q.mean, reshape(transpose(v), q.mean.shape)) } };
  return constantsLike(start, await evaluate(wasmBackend('float64'), start));
}
