import type { Experiment } from '../experiment';
import { classBaselineExperiments } from './baselines';
import { bgcnExperiments } from './bgcn';
import { rediscExperiments } from './redisc';

export const classExperiments: Record<string, Experiment[]> = {
  ...classBaselineExperiments,
  ...bgcnExperiments,
  redisc: rediscExperiments,
};
