import { arx } from '../../../src/methods/dynamics/arx';
import type { Experiment } from '../experiment';
import { enviExperiments } from './envi';
import { ffvdExperiments } from './ffvd';
import { laplaceExperiments } from './laplace-gpssm';
import { tgpssmExperiments } from './tgpssm';
import { mrExperiments } from './mr-gpssm';
import { oenviExperiments } from './oenvi';
import { quickOnPlants } from './quick';
import { rfExperiments } from './rf-gp-ssm';
import { svmcExperiments } from './svmc';

export const dynamicsExperiments: Record<string, Experiment[]> = {
  arx: [{ ...quickOnPlants(arx), baselines: undefined }],
  envi: enviExperiments,
  ffvd: ffvdExperiments,
  'laplace-gpssm': laplaceExperiments,
  tgpssm: tgpssmExperiments,
  'mr-gpssm': mrExperiments,
  oenvi: oenviExperiments,
  svmc: svmcExperiments,
  'rf-gp-ssm': rfExperiments,
};
