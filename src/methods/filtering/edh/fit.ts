// One flow, linearised at the particles' mean, moves them all. Its covariance comes from an extended
// Kalman filter, and the particles are drawn afresh from their mean and that covariance.
import type { Filter } from '../../../blocks/state-space/filter';
import { draw, predict, update, type Gaussian } from '../../../blocks/state-space/gaussian';
import { summariseCloud } from '../../../blocks/state-space/report';
import { flowTogether } from '../../../blocks/state-space/shared-flow';
import type { StateSpaceModel } from '../../../data/model/model';
import { add, mean, reshape, split, zeros } from '../../../engine';
import { asRows, geometricSteps } from '../../../kernels';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertFitsMemory, assertHasEquations } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { EdhSettings } from '.';

export function check({ model }: FilterProblem, settings: EdhSettings): void {
  assertHasEquations('edh', model);
  assertFitsMemory('edh', model, settings.particles, 'state');
}

function exactFlowFilter(
  model: StateSpaceModel,
  { particles: count, flowSteps, stepRatio }: EdhSettings,
): Filter<Gaussian> {
  return {
    start: (initial) => initial,
    step(before, { transition, sensor }, key) {
      const [drawKey, noiseKey, showKey] = split(key, 3);
      const previous = reshape(draw(drawKey, before, count), [count, model.states.length]);
      const starts = add(transition.apply(previous), transition.noise.sample(noiseKey, zeros([count])));
      const prior = predict(before, transition);
      const problem = {
        ...sensor.flow(),
        mu: mean(starts, 0, { keepAxis: true }),
        P: prior.cov,
        stepSizes: geometricSteps(flowSteps, stepRatio),
      };
      const { moved, trails } = flowTogether(model, problem, starts);
      const { posterior, logLikelihood } = update(prior, sensor);
      const summary = summariseCloud(model, moved, sensor, showKey);
      return {
        state: { mean: asRows(summary.mean), cov: posterior.cov },
        report: { ...summary, trails, diagnostics: { logEvidence: logLikelihood } },
      };
    },
  };
}

export const { probe, fit } = sequentialMethod<EdhSettings>((model, settings) =>
  passOf(exactFlowFilter(model, settings)),
);
