// A particle filter whose proposal is an invertible flow: log w += log p(η₁ | x) + log p(z | η₁) − log p(η₀ | x) + log |det|.
import { invertibleFlowFilter } from '../../../blocks/state-space/invertible-flow';
import { geometricSteps } from '../../../kernels';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertFitsMemory, assertHasDensity, assertHasEquations } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { PfpfSettings } from '.';

export function check({ model }: FilterProblem, settings: PfpfSettings): void {
  assertHasEquations('pfpf', model);
  assertHasDensity('pfpf', model);
  assertFitsMemory(
    'pfpf',
    model,
    settings.particles,
    settings.flow === 'edh' ? 'state' : settings.covariance === 'ekf' ? 'matrices' : 'path',
    settings.flowSteps,
  );
}

export const { probe, fit } = sequentialMethod<PfpfSettings>(
  (model, { particles, flow, flowSteps, stepRatio, covariance }) =>
    passOf(
      invertibleFlowFilter(model, {
        particles,
        stepSizes: geometricSteps(flowSteps, stepRatio),
        isLocal: flow === 'ledh',
        covariance,
      }),
    ),
);
