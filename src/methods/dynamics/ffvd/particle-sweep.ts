import { meanGiven, sparseGp } from '../../../blocks/gp/sparse';
import { conditionalFilter, type ConditionalOptions } from '../../../blocks/samplers/conditional-filter';
import { transitionInputs } from '../../../blocks/state-space/ensemble';
import { add, broadcastTo, div, mul, sum, transpose, where, type Tensor } from '../../../engine';
import { asColumns, sideOf } from '../../../kernels';
import { varianceOf } from '../transition';
import { logReadings, type Observed, type Unknowns } from './density';

/** New states given v. Particles move with variance Q and are weighed by exp(−B / 2Q), so the target is q(x | v). */
export function particleSweep(
  { x, v, hyper }: Unknowns,
  observed: Observed,
  key: Tensor,
  options: ConditionalOptions,
): Tensor {
  const [gp, Q] = [sparseGp(hyper.gp, observed.kernel), varianceOf(hyper.logProcessSd)];
  const [y, mask, controls] = [observed.y, observed.mask, observed.controls].map((all) =>
    asColumns(transpose(all)),
  );
  const path = conditionalFilter(
    {
      transition(before, row) {
        const spread = broadcastTo(row.controls, [row.controls.size, sideOf(before)]);
        const a = gp.features(transitionInputs(before, spread));
        return {
          mean: where(row.isFirst, 0, add(before, meanGiven(v, a))),
          variance: where(row.isFirst, 1, Q),
          logPotential: where(row.isFirst, 0, sum(div(gp.residualVariance(a), mul(Q, -2)), 0)),
        };
      },
      logLikelihood: (particles, row) => logReadings(hyper, particles, { ...observed, ...row }),
    },
    { y, mask, controls, isFirst: observed.isFirst },
    transpose(x),
    key,
    options,
  );
  return transpose(path);
}
