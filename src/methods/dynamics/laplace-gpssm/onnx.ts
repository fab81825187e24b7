import { add } from '../../../engine';
import type { OneStep } from '../one-step';
import { marginalStep, modelOf, type Parameters, type Prepared } from './model';

export function oneStepOf({ theta, q }: Parameters, prepared: Prepared): OneStep {
  const model = modelOf(theta, prepared);
  const step = marginalStep(model, q, prepared.settings.residual);
  return {
    states: prepared.states,
    next(state, controls) {
      const { mean, variance } = step(state, controls);
      return { mean, variance: add(variance, model.processVariance) };
    },
  };
}
