import type { Experiment } from '../experiment';
import { linkBaselineExperiments } from './baselines';

export const linkExperiments: Record<string, Experiment[]> = {
  ...linkBaselineExperiments,
};
