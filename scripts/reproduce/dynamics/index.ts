import { arx } from '../../../src/methods/dynamics/arx';
import type { Experiment } from '../experiment';
import { enviExperiments } from './envi';
import { quickOnPlants } from './quick';

export const dynamicsExperiments: Record<string, Experiment[]> = {
  arx: [{ ...quickOnPlants(arx), baselines: undefined }],
  envi: enviExperiments,
};
