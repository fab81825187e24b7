import type { Experiment } from '../experiment';
import { bayrelExperiments } from './bayrel';
import { morelExperiments } from './morel';
import { spearmanExperiments } from './spearman';

export const relationExperiments: Record<string, Experiment[]> = {
  morel: morelExperiments,
  bayrel: bayrelExperiments,
  spearman: spearmanExperiments,
};
