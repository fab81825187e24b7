import type { Experiment } from '../experiment';
import { classBaselineExperiments } from './baselines';
import { rediscExperiments } from './redisc';

export const classExperiments: Record<string, Experiment[]> = {
  ...classBaselineExperiments,
  redisc: rediscExperiments,
};
