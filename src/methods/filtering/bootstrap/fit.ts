// Particles move by the model and are weighed by the reading: log w += log p(z | x).
import type { Filter } from '../../../blocks/state-space/filter';
import { draw } from '../../../blocks/state-space/gaussian';
import { summariseCloud } from '../../../blocks/state-space/report';
import { normalise, resampleIfNeeded } from '../../../blocks/weights';
import type { StateSpaceModel } from '../../../data/model/model';
import { add, full, reshape, split, zeros, type Tensor } from '../../../engine';
import { take } from '../../../kernels';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertFitsMemory } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { BootstrapSettings } from '.';

export function check({ model }: FilterProblem, settings: BootstrapSettings): void {
  assertFitsMemory('bootstrap', model, settings.particles, 'state');
}

function bootstrapFilter(
  model: StateSpaceModel,
  count: number,
): Filter<{ particles: Tensor; logWeights: Tensor }> {
  return {
    start: (initial, key) => ({
      particles: reshape(draw(key, initial, count), [count, model.states.length]),
      logWeights: full([count], -Math.log(count)),
    }),
    step(before, { transition, sensor }, key) {
      const [drawKey, resampleKey, showKey] = split(key, 3);
      const particles = add(
        transition.apply(before.particles),
        transition.noise.sample(drawKey, zeros([count])),
      );
      const weighted = normalise(add(before.logWeights, reshape(sensor.logLikelihoods(particles), [count])));
      const { picks, logWeights } = resampleIfNeeded(resampleKey, weighted);
      const diagnostics = { logEvidence: weighted.logTotal, ess: weighted.ess };
      return {
        state: { particles: take(particles, picks), logWeights },
        report: { ...summariseCloud(model, particles, sensor, showKey, weighted.weights), diagnostics },
      };
    },
  };
}

export const { probe, fit } = sequentialMethod<BootstrapSettings>((model, { particles }) =>
  passOf(bootstrapFilter(model, particles)),
);
