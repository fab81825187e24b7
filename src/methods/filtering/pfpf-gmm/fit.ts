// PFPF in which each particle draws its components of both noises, and flows under those.
import { invertibleFlowFilter } from '../../../blocks/state-space/invertible-flow';
import { geometricSteps } from '../../../kernels';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertFitsMemory, assertHasDensity, assertHasEquations } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { PfpfGmmSettings } from '.';

export function check({ model }: FilterProblem, settings: PfpfGmmSettings): void {
  assertHasEquations('pfpf-gmm', model);
  assertHasDensity('pfpf-gmm', model);
  assertFitsMemory(
    'pfpf-gmm',
    model,
    settings.particles,
    settings.covariance === 'ekf' ? 'matrices' : 'flow matrices',
    settings.flowSteps,
  );
}

export const { probe, fit } = sequentialMethod<PfpfGmmSettings>(
  (model, { particles, flowSteps, stepRatio, covariance }) =>
    passOf({
      ...invertibleFlowFilter(model, {
        particles,
        stepSizes: geometricSteps(flowSteps, stepRatio),
        isLocal: true,
        covariance,
      }),
      keepsMixtures: true,
    }),
);
