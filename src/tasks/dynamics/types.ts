import type { Column } from '../../data/table/numbers';
import type { Spacing } from '../../data/series/as-saved';
import type { Series } from '../../data/series/series';
import type { Picture } from '../pictures';
import type { Effort, Layout, TaskResult } from '../task';

export const FEWEST_KNOWN_VALUES = 4;

export type DynamicsLayout = Layout & { spacing: Spacing };

export interface DynamicsData {
  series: Series;
  spacing: Spacing;
  /** Each row's place on an even grid of times. Steps that the file skips are gaps. */
  places: number[];
  /** Where the rows fit no grid, or share a time, each has a place of its own, and this is its time in usual steps. */
  times?: Float64Array;
  /** The lengths, in steps, of the calendar's cycles: 12 for months, 7 for days. */
  calendar: number[];
  /** The id of the plant, if the series was simulated. */
  plant?: string;
  warnings: string[];
}

export interface DynamicsSplit {
  /** 1 for each row whose targets are kept from the method and scored. */
  heldOut: Uint8Array;
  /** 1 for a held-out row that the protocol does not score. */
  unscored?: Uint8Array;
  protocol?: string;
  /** Show the estimates as they are without the held-out rows, rather than with all of them. */
  isShown?: boolean;
  warnings: string[];
}

/** On the even grid. Targets are NaN where they are empty or held out. */
export interface DynamicsProblem {
  targets: Column[];
  /** They have no gaps. */
  controls: Column[];
  /** Where each recording starts, from 0. No state carries over from one to the next. */
  starts: number[];
  calendar: number[];
  times?: Float64Array;
}

/** For one target, at each place on the grid and in the user's units. */
export interface SeriesEstimate {
  mean: Float64Array;
  /** Of a new observation. */
  sd: Float64Array;
  /** A few joint draws of the noise-free path. */
  paths?: Float64Array[];
  /** Parts that add up to the mean. */
  components?: Column[];
  /** One-step errors over their standard deviations; NaN at gaps. */
  innovations?: Float64Array;
}

export interface SeriesPrediction {
  /** One for each target. */
  estimates: SeriesEstimate[];
  /** What the method has to show beyond them. */
  pictures?: Picture[];
  warnings?: string[];
  /** Scores that only this method has. */
  metrics?: Record<string, number>;
}

/** The next state at some values of the present one, in the user's units. */
export interface TransitionCurve {
  mean: Float64Array;
  /** Of the function alone. */
  sd: Float64Array;
  processSd: number;
}

export interface DynamicsModel {
  /** The targets are those of the problem, or others over the same grid: with more known values, or fewer. */
  predict: (targets: readonly Column[], effort: Effort) => Promise<SeriesPrediction>;
  /** Only for a model with one state and no control. */
  transitionAt?: (states: Float64Array) => Promise<TransitionCurve>;
  /** For each target, joint draws of its noise-free path over the grid. */
  draw?: (targets: readonly Column[], count: number) => Promise<Float64Array[][]>;
}

export interface Dynamics {
  data: DynamicsData;
  split: DynamicsSplit;
  problem: DynamicsProblem;
  model: DynamicsModel;
  layout: DynamicsLayout;
  result: TaskResult &
    Pick<SeriesPrediction, 'estimates' | 'pictures'> & {
      /** The scores of the training mean and spread. */
      constant?: Record<string, number>;
    };
}
