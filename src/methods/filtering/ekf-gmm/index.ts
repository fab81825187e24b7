import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { learningSettings, PAPER_REDUCTION, reductionSettings } from '../settings';

const settings = z.strictObject({
  ...reductionSettings,
  ...learningSettings,
});

export type EkfGmmSettings = z.infer<typeof settings>;

export const ekfGmm: Method<Filtering, EkfGmmSettings> = {
  id: 'ekf-gmm',
  task: filtering,
  title: 'Gaussian sum filter',
  paper: 'Alspach and Sorenson, “Nonlinear Bayesian estimation using Gaussian sum approximations”, 1972',
  settings,
  paperPreset: () => PAPER_REDUCTION,
  load: () => import('./fit'),
};
