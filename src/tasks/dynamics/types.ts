import type { Column } from '../../data/table/numbers';
import type { Series } from '../../data/series/series';
import type { TaskResult } from '../task';

export const FEWEST_KNOWN_VALUES = 4;

export interface DynamicsData {
  series: Series;
  /** Each row's place on an even grid of times. Steps that the file skips are gaps. */
  places: number[];
  /** Where the rows fit no grid, or share a time, each has a place of its own, and this is its time in usual steps. */
  times?: Float64Array;
  /** The lengths, in steps, of the calendar's cycles: 12 for months, 7 for days. */
  calendar: number[];
  warnings: string[];
}

export interface DynamicsSplit {
  /** 1 for each row whose targets are kept from the method and scored. */
  heldOut: Uint8Array;
  /** Show the estimates as they are without the held-out rows, rather than with all of them. */
  isShown?: boolean;
  warnings: string[];
}

/** On the even grid. Targets are NaN where they are empty or held out. */
export interface DynamicsProblem {
  targets: Column[];
  controls: Column[];
  calendar: number[];
  times?: Float64Array;
}

/** For one target, at each place on the grid and in the user's units. */
export interface SeriesEstimate {
  mean: Float64Array;
  /** Of a new observation. */
  sd: Float64Array;
  /** Parts that add up to the mean. */
  components?: Column[];
  /** One-step errors over their standard deviations; NaN at gaps. */
  innovations?: Float64Array;
}

export interface DynamicsModel {
  predict: (targets: readonly Column[]) => Promise<SeriesEstimate[]>;
  /** For each target, joint draws of its noise-free path over the grid. */
  draw?: (targets: readonly Column[], count: number) => Promise<Float64Array[][]>;
}

export interface Dynamics {
  data: DynamicsData;
  split: DynamicsSplit;
  problem: DynamicsProblem;
  model: DynamicsModel;
  result: TaskResult & { estimates: SeriesEstimate[] };
}
