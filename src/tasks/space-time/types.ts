import type { SensorLayout } from '../../data/sensors/sensors';
import type { Picture } from '../pictures';
import type { SensorData, SensorsLayout } from '../sensors/shared';
import type { Effort, TaskResult } from '../task';

// An array over cells is [steps, sites], row-major, in the user's units.

export interface SpaceTimeSplit {
  /** 1 for each cell that is hidden and scored. */
  heldOut: Uint8Array;
  /** It was painted on the page, where only the estimates without the hidden cells are shown. */
  isShown?: boolean;
  protocol?: string;
  warnings: string[];
}

export interface SpaceTimeProblem extends SensorLayout {
  steps: number;
  /** NaN where a cell is empty or held out. A whole site or step may be. */
  values: Float64Array;
}

/** Another quantity over the cells, to draw on the map. */
export interface Field {
  title: string;
  values: Float64Array;
  /** It is in the readings' units, and shares their colours. Otherwise it is drawn as a signed error. */
  isReading?: boolean;
}

/** Beside pictures with these titles, the page draws a simulation's truth. */
export const STENCIL_TITLE = 'Learned stencil';
export const WIND_TITLE = 'Learned wind';

export interface SpaceTimeEstimate {
  mean: Float64Array;
  /** Of a new reading. */
  sd: Float64Array;
  /** Of a reading at a cell, where that is not Gaussian. */
  logDensity?: (cell: number, reading: number) => number;
  fields?: Field[];
  pictures?: Picture[];
  warnings?: string[];
}

export interface SpaceTimeModel {
  /** The posterior given these readings, which may be more or fewer than it was trained on. A draft must be quick. */
  predict: (values: Float64Array, effort: Effort) => Promise<SpaceTimeEstimate>;
  /** Joint draws of the noise-free values. */
  draw?: (values: Float64Array, count: number) => Promise<Float64Array[]>;
}

export interface SpaceTimeResult
  extends TaskResult, Pick<SpaceTimeEstimate, 'mean' | 'sd' | 'fields' | 'pictures'> {
  hasSamples: boolean;
}

export interface SpaceTime {
  data: SensorData;
  split: SpaceTimeSplit;
  problem: SpaceTimeProblem;
  model: SpaceTimeModel;
  result: SpaceTimeResult;
  layout: SensorsLayout;
}
