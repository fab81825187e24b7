// The transition x′ = G(f(x, c)) + N(0, Q): a sparse Gaussian process f whose output passes through a flow G.
import { applyFlow, mixesDimensions, type FlowLayer } from '../../../blocks/flows';
import type { KernelName } from '../../../blocks/gp/kernels';
import { drawInducing, sparseGp } from '../../../blocks/gp/sparse';
import {
  cubatureRule,
  expectation,
  marginalRule,
  pointsOf,
  type GaussianRule,
} from '../../../blocks/quadrature';
import type { System, Transition } from '../../../blocks/state-space/ensemble';
import {
  add,
  concat,
  neg,
  normal,
  reshape,
  square,
  sub,
  zeros,
  type Shape,
  type Tensor,
} from '../../../engine';
import { asRows } from '../../../kernels';
import type { Recorded } from '../recorded';
import { sensorVariance, transitionGiven, varianceOf, type TransitionParameters } from '../transition';
import type { TgpssmSettings } from '.';

/** B is 0 at an inducing input, where its root has no derivative. */
const LEAST_VARIANCE = 1e-10;

export type SystemParameters = TransitionParameters & {
  flow: FlowLayer[];
  /** [targets] */
  logNoiseSd: Tensor;
};

export interface Fixed {
  recorded: Recorded;
  settings: TgpssmSettings;
  states: number;
}

/** Independent dimensions: both are [states, N]. */
export type Gaussian = { mean: Tensor; variance: Tensor };

/** G(f) at the rule's points: [states, points, N]. */
export function flowAtPoints(flow: readonly FlowLayer[], f: Gaussian, rule: GaussianRule): Tensor {
  const points = pointsOf(rule, f.mean, add(f.variance, LEAST_VARIANCE));
  const [states] = points.shape;
  return reshape(applyFlow(flow, reshape(points, [states, points.size / states])), points.shape);
}

/** The mean is E[G(f)], and not G(E f). */
export function flowMoments(flow: readonly FlowLayer[], f: Gaussian, rule: GaussianRule): Gaussian {
  if (flow.length === 0) return f;
  const values = flowAtPoints(flow, f, rule);
  const mean = expectation(rule, values);
  return { mean, variance: expectation(rule, square(sub(values, asRows(mean)))) };
}

/** Quadrature for a flow that treats each state alone. One that mixes them gets a draw and its mirror image. */
export function trainingRule(
  flow: readonly FlowLayer[],
  nodes: number,
  key: Tensor,
  [states, count]: Shape,
): GaussianRule {
  if (!mixesDimensions(flow)) return marginalRule(nodes);
  const draw = normal(key, [states, 1, count]);
  return { offsets: concat([draw, neg(draw)], 1), weights: [0.5, 0.5] };
}

/** f given v, N(μ, B): for one function [states, M], or one for each point, [states, M, N]. */
export function functionGiven({ gp }: SystemParameters, v: Tensor, kernel: KernelName): Transition {
  return transitionGiven(sparseGp(gp, kernel), v, zeros([]), false);
}

/** One draw of v, for the ensemble smoother. That takes a Gaussian step, so G(f) is matched by its moments. */
export function systemOf(system: SystemParameters, key: Tensor, fixed: Fixed): System {
  const f = functionGiven(system, drawInducing(system.q, key), fixed.settings.kernel);
  return {
    noiseVariance: sensorVariance(system.logNoiseSd, fixed.settings.noiseVariance, fixed.recorded),
    transition(states, controls) {
      const { mean, variance } = flowMoments(system.flow, f(states, controls), cubatureRule(fixed.states));
      return { mean, variance: add(variance, varianceOf(system.logProcessSd)) };
    },
  };
}
