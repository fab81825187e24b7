import { marginalAt, posteriorWithFactor, sparseGp } from '../../../blocks/gp/sparse';
import { transitionInputs } from '../../../blocks/state-space/ensemble';
import { add, sub } from '../../../engine';
import type { OneStep } from '../one-step';
import { modelOf, stateOffset, type Parameters, type Prepared } from './model';

export function oneStepOf({ theta, q }: Parameters, prepared: Prepared): OneStep {
  const model = modelOf(theta, prepared);
  const b = stateOffset(model);
  return {
    states: prepared.states,
    next(state, controls) {
      const { mean, variance } = marginalAt(
        sparseGp(model.gp, 'se'),
        posteriorWithFactor(q.mean, q.factor),
        transitionInputs(sub(state, b), controls),
      );
      return {
        mean: add(mean, prepared.settings.residual ? state : b),
        variance: add(variance, model.processVariance),
      };
    },
  };
}
