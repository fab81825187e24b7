// Each particle flows along its own linearisation. That is PF-GMM with a single component.
import { gaussianSumFilter, SINGLE_GAUSSIAN } from '../../../blocks/state-space/gaussian-sum';
import { geometricSteps } from '../../../kernels';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertFitsMemory, assertHasEquations } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { LedhSettings } from '.';

export function check({ model }: FilterProblem, settings: LedhSettings): void {
  assertHasEquations('ledh', model);
  assertFitsMemory('ledh', model, settings.particles, 'path', settings.flowSteps);
}

export const { probe, fit } = sequentialMethod<LedhSettings>((model, { particles, flowSteps, stepRatio }) =>
  passOf(
    gaussianSumFilter(model, SINGLE_GAUSSIAN, { particles, stepSizes: geometricSteps(flowSteps, stepRatio) }),
  ),
);
