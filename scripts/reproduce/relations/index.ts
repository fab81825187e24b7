import type { Experiment } from '../experiment';
import { spearmanExperiments } from './spearman';

export const relationExperiments: Record<string, Experiment[]> = {
  spearman: spearmanExperiments,
};
