// Windows of the series as a network's inputs, with a row for each site of each window.
import type { Moments } from '../../data/statistics';
import { range } from '../../data/vectors';
import {
  add,
  concat,
  floor,
  minimum,
  mul,
  permuteAxes,
  reshape,
  tensor,
  uniform,
  type Tensor,
} from '../../engine';
import { arange, asColumns, take } from '../../kernels';
import type { ForecastProblem } from '../../tasks/network-forecast/types';

/** The share of the training steps that validates and calibrates: the 10 of 70/10/20. */
const VALIDATION_SHARE = 1 / 8;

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

/** Standardises [steps, sites], and carries each reading forward through the gaps. */
export function heldForward(
  values: Float64Array,
  scaling: readonly Pick<Moments, 'mean' | 'sd'>[],
): { held: Float64Array; seen: Float64Array } {
  const sites = scaling.length;
  const held = new Float64Array(values.length);
  values.forEach((value, cell) => {
    const { mean, sd } = scaling[cell % sites];
    held[cell] = Number.isNaN(value) ? (held[cell - sites] ?? 0) : (value - mean) / sd;
  });
  return { held, seen: values.map((value) => Number(!Number.isNaN(value))) };
}

/** Past the end of the file the covariates keep their last values, and the clock runs on. */
export function contextColumns({
  sites: { length: sites },
  covariates,
  dayShare,
}: ForecastProblem): ((step: number, site: number) => number)[] {
  return [
    () => 1,
    ...covariates.map(
      ({ values }) =>
        (step: number, site: number) =>
          values[Math.min(step, values.length / sites - 1) * sites + site],
    ),
    ...(dayShare
      ? [Math.sin, Math.cos].map((wave) => (step: number) => {
          const known = Math.min(step, dayShare.length - 1);
          return wave(2 * Math.PI * (dayShare[known] + (step - known) * (dayShare[1] - dayShare[0])));
        })
      : []),
  ];
}

/** [origins, sites, any] */
export function contextAt(problem: ForecastProblem, origins: readonly number[]): Float64Array {
  const [columns, sites] = [contextColumns(problem), problem.sites.length];
  return new Float64Array(origins.length * sites * columns.length).map((_, at) => {
    const row = Math.floor(at / columns.length);
    return columns[at % columns.length](origins[Math.floor(row / sites)], row % sites);
  });
}

/** [windows, steps, sites] as [windows × sites, steps]. */
export function bySite(x: Tensor): Tensor {
  const [windows, steps, sites] = x.shape;
  return reshape(permuteAxes(x, [0, 2, 1]), [windows * sites, steps]);
}

export const asRowsOf = (context: Tensor): Tensor =>
  reshape(context, [context.shape[0] * context.shape[1], context.shape[2]]);

export const inputsOf = ({ past, seen, context }: Batch): Tensor => concat([past, seen, context], 1);

/** The steps before this give gradients, and the rest validate. */
export function stepsLearnedFrom({ steps }: ForecastProblem): number {
  return steps - Math.floor(VALIDATION_SHARE * steps);
}

/** Origins among the first `steps` steps. Each has a whole history, unless the series is too short for that. */
export function randomOrigins(key: Tensor, count: number, steps: number, history: number): Tensor {
  const first = Math.min(history, Math.floor(steps / 2));
  return minimum(add(floor(mul(uniform(key, [count]), steps - first)), first), steps - 1);
}

/** The first `steps` steps held forward, after a history of gaps and before a horizon of them. Each is [rows, sites]. */
export function paddedReadings(
  { values, sites: { length: sites }, horizon }: ForecastProblem,
  steps: number,
  scaling: readonly Pick<Moments, 'mean' | 'sd'>[],
  history: number,
): { held: Tensor; seen: Tensor } {
  const rows = history + steps + horizon;
  const padded = new Float64Array(rows * sites).fill(NaN);
  padded.set(values.subarray(0, steps * sites), history * sites);
  const { held, seen } = heldForward(padded, scaling);
  return { held: tensor(held, [rows, sites]), seen: tensor(seen, [rows, sites]) };
}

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
