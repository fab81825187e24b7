import type { EdgeList } from '../../data/graph';
import type { SensorLayout, Sensors } from '../../data/sensors/sensors';
import type { Picture } from '../pictures';
import type { SensorsLayout } from '../sensors/shared';
import type { Effort, TaskResult } from '../task';

/** With a saved model, the horizon is the one that it was trained for. */
export type ForecastData = Sensors & { horizon?: number };

export interface ForecastSplit {
  /** The steps before this train. */
  trained: number;
  /** The steps from `trained` up to this are scored. Any after it are the forecast that is asked for. */
  known: number;
  horizon: number;
  warnings: string[];
}

/** The times and covariates of its layout run on past the training steps, to the last step of the file. */
export interface ForecastProblem extends SensorLayout {
  /** The training steps, in time order. A method that validates takes their end. */
  steps: number;
  /** [steps, sites] in the user's units, with NaN in the gaps. */
  values: Float64Array;
  /** How many steps each forecast covers. */
  horizon: number;
}

/** The past of several forecasts. It holds nothing from an origin or later. */
export interface Histories {
  /** The first step of each forecast. Its last may lie past the end of the covariates. */
  origins: readonly number[];
  /** [origins, window, sites] in the user's units, with NaN in the gaps and before the first step. */
  values: Float64Array;
}

/** Each is [origins, horizon, sites] in the user's units. */
export interface Forecasts {
  mean: Float64Array;
  /** Of a new reading. */
  sd: Float64Array;
}

/** What a method has to show, as data. */
export interface ForecastViews {
  pictures?: Picture[];
  /** The graph that it learned: `source` informs `target`, and the weight is the probability of that. Unlikely edges may be left out. */
  edges?: Required<EdgeList>;
}

export interface ForecastModel {
  /** How many past steps a forecast reads. */
  window: number;
  /** Takes any number of origins. One's forecast does not depend on the others. */
  forecast: (histories: Histories, effort: Effort) => Promise<Forecasts>;
  /** Joint draws of the readings after one origin, each [horizon, sites]. */
  draw?: (history: Histories, count: number) => Promise<Float64Array[]>;
  views?: (effort: Effort) => Promise<ForecastViews>;
  /** A closer look at one origin and the site that the user clicked. */
  examine?: (history: Histories, site: number) => Promise<Picture[]>;
}

export interface ForecastResult extends TaskResult, Forecasts, ForecastViews {
  /** Those that are scored, and last the one that is asked for. */
  origins: number[];
  /** Each score at each horizon. */
  byHorizon: Record<string, number>[];
  hasSamples: boolean;
}

/** Sample paths of one site from one origin, with the method's own pictures. */
export interface ForecastLook {
  origin: number;
  site: number;
  paths: Float64Array[];
  pictures?: Picture[];
}

export interface NetworkForecast {
  data: ForecastData;
  split: ForecastSplit;
  problem: ForecastProblem;
  model: ForecastModel;
  result: ForecastResult;
  layout: SensorsLayout & { horizon: number };
}
