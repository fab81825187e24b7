// The Gaussian sum filter, in which each component's mean is that of its own flowed cloud.
import { gaussianSumFilter, reductionFor, updatedComponents } from '../../../blocks/state-space/gaussian-sum';
import { geometricSteps } from '../../../kernels';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertFitsMemory, assertHasEquations } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { PfGmmSettings } from '.';

export function check({ model }: FilterProblem, settings: PfGmmSettings): void {
  assertHasEquations('pf-gmm', model);
  const clouds = updatedComponents(model, settings);
  assertFitsMemory(
    'pf-gmm',
    model,
    clouds * settings.particles,
    clouds > 1 ? 'flow matrices' : 'path',
    settings.flowSteps,
  );
}

export const { probe, fit } = sequentialMethod<PfGmmSettings>((model, settings) => {
  const cloud = {
    particles: settings.particles,
    stepSizes: geometricSteps(settings.flowSteps, settings.stepRatio),
  };
  return passOf({ ...gaussianSumFilter(model, reductionFor(model, settings), cloud), keepsMixtures: true });
});
