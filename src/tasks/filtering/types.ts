import type { StateSpaceModel } from '../../data/model/model';
import type { Spacing } from '../../data/series/as-saved';
import type { Series } from '../../data/series/series';
import type { Layout, TaskResult } from '../task';

export interface Truth {
  /** [rows, states] */
  states: Float64Array;
  /** The mixture component that was drawn at each row. */
  processComponent: number[];
  observationComponent: number[];
}

export interface FilterData {
  model: StateSpaceModel;
  /** Its targets are the model's observed columns, in their order. */
  series: Series;
  /** Known only for a simulated series. */
  truth?: Truth;
  warnings: string[];
}

/** `parts` holds, as text, each part of the model that the learned values depend on. */
export type FilterLayout = Layout & { spacing: Spacing; parts: Record<string, string> };

export interface FilterSplit {
  /** [rows, observed] */
  heldOut: Uint8Array;
  /** Show the states as they are without the held-out readings, rather than with all of them. */
  isShown?: boolean;
  warnings: string[];
}

export interface FilterProblem {
  model: StateSpaceModel;
  /** How each row is named in messages. */
  labels: readonly string[];
  /** For each row: t, dt and the controls. */
  inputs: Float64Array[];
  /** For each row, with NaN at a gap. */
  readings: Float64Array[];
}

/** One row's estimate. Coordinates in the model's planes come in the order x₁, y₁, x₂, y₂, …. */
export interface RowEstimate {
  mean: Float64Array;
  variance: Float64Array;
  /** The covariance of the two states of each plane. */
  planeCov: Float64Array;
  /** The distribution of a new reading at this row. */
  fitted: Float64Array;
  fittedVariance: Float64Array;
  /** Single numbers, such as `logEvidence` and `ess`. */
  diagnostics: Record<string, Float64Array>;
  /** The probability of each noise component. */
  switches?: { process: Float64Array; observation: Float64Array };
  /** Some particles in the planes, [particles, coordinates], and the component that each belongs to. */
  cloud?: Float64Array;
  groups?: Float64Array;
  /** Some particles from prior to posterior: [particles, pseudo-times, coordinates]. */
  trails?: Float64Array;
  /**
   * A Markov chain's first iterations: which of its three moves were accepted, [iterations, 3], and the state
   * after the joint draw followed by the leapfrog's path, [iterations, points, coordinates].
   */
  chain?: { accepted: Float64Array; visits: Float64Array };
}

export interface Track {
  rows: RowEstimate[];
  /** Where `rows` are smoothed, the estimates from the past alone. */
  filtered?: RowEstimate[];
  /** Joint draws of the whole path, each [rows, states]. */
  paths?: Float64Array[];
  warnings: string[];
}

export interface FilterModel {
  /** While the first pass is under way, it gives the rows that are done. */
  track: (readings: readonly Float64Array[], paths?: number) => Promise<Track>;
  /** The log-likelihood over the first two learned parameters, and each optimiser's route across it. */
  surface?: () => Promise<Surface>;
  /** How each form of the filter fares in float32 as the series grows. */
  numerics?: () => Promise<FormTrial[]>;
}

export interface FormTrial {
  form: string;
  rows: number;
  /** The largest distance from the float64 smoothed mean, in posterior standard deviations. */
  error: number;
  milliseconds: number;
}

export interface Surface {
  axes: { name: string; values: number[]; isLogarithmic: boolean }[];
  /** Row-major, with the first axis outermost. */
  logLikelihoods: number[];
  routes: Record<string, number[][]>;
}

export interface Filtering {
  data: FilterData;
  split: FilterSplit;
  problem: FilterProblem;
  model: FilterModel;
  result: TaskResult & Track;
  layout: FilterLayout;
}
