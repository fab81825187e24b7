// Windows of the series as the network's inputs, with a row for each site of each window.
import type { Moments } from '../../../data/statistics';
import { range } from '../../../data/vectors';
import { add, concat, permuteAxes, reshape, tensor, type Tensor } from '../../../engine';
import { arange, asColumns, take } from '../../../kernels';
import type { ForecastProblem } from '../../../tasks/network-forecast/types';
import { contextAt, contextColumns, paddedReadings } from '../windows';

export type Batch = {
  /** [rows, history], with each gap holding the reading before it. */
  past: Tensor;
  /** [rows, history]: 0 in the gaps. */
  seen: Tensor;
  /** [rows, any]: the covariates and the time of day at the origin, after a constant. */
  context: Tensor;
};

/** Both are [rows, horizon]. */
export type Targets = { future: Tensor; isKnown: Tensor };

/** [windows, steps, sites] as [windows × sites, steps]. */
export function bySite(x: Tensor): Tensor {
  const [windows, steps, sites] = x.shape;
  return reshape(permuteAxes(x, [0, 2, 1]), [windows * sites, steps]);
}

export const asRowsOf = (context: Tensor): Tensor =>
  reshape(context, [context.shape[0] * context.shape[1], context.shape[2]]);

export const inputsOf = ({ past, seen, context }: Batch): Tensor => concat([past, seen, context], 1);

/** The windows at some origins, cut inside a program from the first `steps` steps. No target lies beyond those. */
export function windowsOf(
  problem: ForecastProblem,
  steps: number,
  scaling: readonly Pick<Moments, 'mean' | 'sd'>[],
  history: number,
): (origins: Tensor) => Batch & Targets {
  const [sites, { horizon }] = [problem.sites.length, problem];
  const { held, seen } = paddedReadings(problem, steps, scaling, history);
  const context = tensor(contextAt(problem, range(steps)), [steps, sites, contextColumns(problem).length]);
  return (origins) => {
    const cut = (table: Tensor, offset: number, length: number): Tensor =>
      bySite(take(table, add(asColumns(add(origins, offset)), arange(length))));
    return {
      past: cut(held, 0, history),
      seen: cut(seen, 0, history),
      context: asRowsOf(take(context, origins)),
      future: cut(held, history, horizon),
      isKnown: cut(seen, history, horizon),
    };
  };
}
