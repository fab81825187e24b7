// The best variational posterior over the states x [states, N] and the whitened inducing values v [states, M],
// up to a constant. The mean is residual: x′ = x + f(x, c) + N(0, Q), and y = C x + b + N(0, R).
import { logNormal } from '../../../blocks/distributions';
import type { KernelName } from '../../../blocks/gp/kernels';
import { collapsedRegression, type Collapsed } from '../../../blocks/gp/regression';
import { meanGiven, sparseGp, type GpParameters } from '../../../blocks/gp/sparse';
import { transitionInputs } from '../../../blocks/state-space/ensemble';
import {
  add,
  addAll,
  div,
  matmul,
  mul,
  normal,
  reshape,
  slice,
  square,
  sub,
  sum,
  tensor,
  type Tensor,
} from '../../../engine';
import { asColumns, sideOf, triangularSolve } from '../../../kernels';
import { rowsIn, shifted, type Recorded } from '../recorded';
import { sensorVariance, varianceOf } from '../transition';

const USUAL_SIGNAL_VARIANCE = 0.05;

export type Hyper = {
  gp: GpParameters;
  /** [states, 1] */
  logProcessSd: Tensor;
  /** [targets, states] */
  C: Tensor;
  /** [targets, 1] */
  b: Tensor;
  /** [targets] */
  logNoiseSd: Tensor;
};

export type Unknowns = { x: Tensor; v: Tensor; hyper: Hyper };

/** The N rows whose states are sampled: the recordings' known spans, end to end. */
export interface Observed {
  /** [targets, N] */
  y: Tensor;
  mask: Tensor;
  /** [controls, N] */
  controls: Tensor;
  /** [N]: 1 where a span starts, from a standard normal state. */
  isFirst: Tensor;
  kernel: KernelName;
  /** R, [targets] */
  noiseOf: (hyper: Hyper) => Tensor;
}

export function observe(recorded: Recorded, kernel: KernelName, noiseVariance: number): Observed {
  const rows = rowsIn(recorded.spans);
  const firsts = new Set(recorded.spans.map(([from]) => from));
  const [y, mask, controls] = [recorded.y, recorded.mask, recorded.controls].map((block) =>
    shifted(recorded, block, rows, [0]),
  );
  return {
    y,
    mask,
    controls,
    isFirst: tensor(rows.map((row) => Number(firsts.has(row)))),
    kernel,
    noiseOf: ({ logNoiseSd }) => sensorVariance(logNoiseSd, noiseVariance, recorded),
  };
}

export function readingsOf({ C, b }: Hyper, x: Tensor): Tensor {
  return add(matmul(C, x), b);
}

/** log p(y | x) for each column of x. */
export function logReadings(hyper: Hyper, x: Tensor, { y, mask, noiseOf }: Observed): Tensor {
  return sum(mul(logNormal(square(sub(y, readingsOf(hyper, x))), asColumns(noiseOf(hyper))), mask), 0);
}

/** log p(x₀) + Σ log p(yₜ | xₜ) */
function logEnds(hyper: Hyper, x: Tensor, observed: Observed): Tensor {
  return add(sum(mul(logNormal(square(x), 1), observed.isFirst)), sum(logReadings(hyper, x, observed)));
}

/** The inputs sₜ, the changes eₜ, and which of them lie within a span. */
function stepsOf(x: Tensor, { controls, isFirst }: Observed): Record<'inputs' | 'e' | 'isStep', Tensor> {
  const later = (all: Tensor): Tensor => slice(all, 1, sideOf(x), -1);
  const before = slice(x, 0, sideOf(x) - 1, 1);
  return {
    inputs: transitionInputs(before, later(controls)),
    e: sub(later(x), before),
    isStep: sub(1, later(isFirst)),
  };
}

/** log q(x, v) = log p(x₀) + Σ log p(yₜ | xₜ) + log p(v) + Σ [log N(eₜ | aₜᵀv, Q) − Bₜ / 2Q] */
export function logJoint({ x, v, hyper }: Unknowns, observed: Observed): Tensor {
  const { inputs, e, isStep } = stepsOf(x, observed);
  const [gp, Q] = [sparseGp(hyper.gp, observed.kernel), varianceOf(hyper.logProcessSd)];
  const a = gp.features(inputs);
  const steps = sub(logNormal(square(sub(e, meanGiven(v, a))), Q), div(gp.residualVariance(a), mul(Q, 2)));
  return addAll(logEnds(hyper, x, observed), sum(logNormal(square(v), 1)), sum(mul(steps, isStep)));
}

export function functionGiven({ x, hyper }: Omit<Unknowns, 'v'>, observed: Observed): Collapsed {
  const { inputs, e, isStep } = stepsOf(x, observed);
  const gp = sparseGp(hyper.gp, observed.kernel);
  return collapsedRegression(gp, inputs, e, varianceOf(hyper.logProcessSd), isStep);
}

/** log q(x), with v integrated out. */
export function logCollapsed(unknowns: Omit<Unknowns, 'v'>, observed: Observed): Tensor {
  return add(logEnds(unknowns.hyper, unknowns.x, observed), functionGiven(unknowns, observed).bound);
}

/** v | x ~ N(P⁻¹r, P⁻¹) */
export function drawFunction({ mean, precisionFactor }: Collapsed, key: Tensor): Tensor {
  const noise = triangularSolve(precisionFactor, normal(key, [...mean.shape, 1]), { transposed: true });
  return add(mean, reshape(noise, mean.shape));
}

/** u = L v, the function at the inducing inputs. */
export function inducingValues({ v, hyper }: Unknowns, kernel: KernelName): Tensor {
  const unit = triangularSolve(sparseGp(hyper.gp, kernel).whitening, asColumns(v));
  return mul(reshape(unit, v.shape), varianceOf(hyper.gp.logSd));
}

/** Standard normal on Z, the log lengths, C, b, log Q, log √R and the log of the signal variance over its usual value. */
export function logHyperPrior({ gp, logProcessSd, C, b, logNoiseSd }: Hyper): Tensor {
  const logSignal = sub(mul(gp.logSd, 2), Math.log(USUAL_SIGNAL_VARIANCE));
  const standard = [gp.inducing, gp.logLengths, logSignal, mul(logProcessSd, 2), C, b, logNoiseSd];
  return mul(addAll(...standard.map((values) => sum(square(values)))), -0.5);
}
