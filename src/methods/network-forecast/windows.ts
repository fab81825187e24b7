// What both networks read of a series: its readings held through the gaps, its context, and origins to train at.
import type { Moments } from '../../data/statistics';
import { add, floor, minimum, mul, tensor, uniform, type Tensor } from '../../engine';
import type { ForecastProblem } from '../../tasks/network-forecast/types';

/** The share of the training steps that validates and calibrates: the 10 of 70/10/20. */
const VALIDATION_SHARE = 1 / 8;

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
