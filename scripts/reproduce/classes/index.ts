import type { Experiment } from '../experiment';
import { classBaselineExperiments } from './baselines';

export const classExperiments: Record<string, Experiment[]> = {
  ...classBaselineExperiments,
};
