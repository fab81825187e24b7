// An extended Kalman filter for each kept pair of process and observation noise, weighed by its likelihood.
import { gaussianSumFilter, reductionFor, updatedComponents } from '../../../blocks/state-space/gaussian-sum';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertFitsMemory, assertHasEquations } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { EkfGmmSettings } from '.';

export function check({ model }: FilterProblem, settings: EkfGmmSettings): void {
  assertHasEquations('ekf-gmm', model);
  assertFitsMemory('ekf-gmm', model, updatedComponents(model, settings), 'matrices');
}

export const { probe, fit } = sequentialMethod<EkfGmmSettings>((model, settings) =>
  passOf({ ...gaussianSumFilter(model, reductionFor(model, settings)), keepsMixtures: true }),
);
