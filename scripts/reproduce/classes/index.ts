import type { Experiment } from '../experiment';
import { classBaselineExperiments } from './baselines';
import { bgcnExperiments } from './bgcn';
import { dpmSncExperiments } from './dpm-snc';
import { gdcExperiments } from './gdc';
import { nmmExperiments } from './nmm';
import { rediscExperiments } from './redisc';

export const classExperiments: Record<string, Experiment[]> = {
  ...classBaselineExperiments,
  ...bgcnExperiments,
  'dpm-snc': dpmSncExperiments,
  nmm: nmmExperiments,
  gdc: gdcExperiments,
  redisc: rediscExperiments,
};
