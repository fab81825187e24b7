import { mixesDimensions } from '../../../blocks/flows';
import { marginalAt, sparseGp } from '../../../blocks/gp/sparse';
import { cubatureRule, marginalRule } from '../../../blocks/quadrature';
import { transitionInputs } from '../../../blocks/state-space/ensemble';
import { add } from '../../../engine';
import type { OneStep } from '../one-step';
import { varianceOf } from '../transition';
import { flowMoments, type Fixed, type SystemParameters } from './model';

const NODES = 100;

export function oneStepOf(
  { gp, q, flow, logProcessSd }: SystemParameters,
  { settings, states }: Fixed,
): OneStep {
  return {
    states,
    next(state, controls) {
      const f = marginalAt(sparseGp(gp, settings.kernel), q, transitionInputs(state, controls));
      const { mean, variance } = flowMoments(
        flow,
        f,
        mixesDimensions(flow) ? cubatureRule(states) : marginalRule(NODES),
      );
      return { mean, variance: add(variance, varianceOf(logProcessSd)) };
    },
  };
}
