// Means go through g and h, and covariances through their Jacobians.
import type { Filter } from '../../../blocks/state-space/filter';
import { predict, update, type Gaussian } from '../../../blocks/state-space/gaussian';
import { summariseGaussians } from '../../../blocks/state-space/report';
import type { StateSpaceModel } from '../../../data/model/model';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertHasEquations } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { EkfSettings } from '.';

export function check({ model }: FilterProblem): void {
  assertHasEquations('ekf', model);
}

function extendedFilter(model: StateSpaceModel, { smooth }: EkfSettings): Filter<Gaussian> {
  return {
    start: (initial) => initial,
    step(before, { transition, sensor }) {
      const predicted = predict(before, transition);
      const { posterior, logLikelihood } = update(predicted, sensor);
      const history = smooth
        ? { A: transition.jacobian(before.mean), Q: transition.noise.covs, predicted, filtered: posterior }
        : undefined;
      return {
        state: posterior,
        report: {
          ...summariseGaussians(model, posterior, sensor),
          diagnostics: { logEvidence: logLikelihood },
          history,
        },
      };
    },
  };
}

export const { probe, fit } = sequentialMethod<EkfSettings>((model, settings) =>
  passOf(extendedFilter(model, settings)),
);
