import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { covarianceSetting, flowSettings, learningSettings, particleSetting, THESIS } from '../settings';

const settings = z.strictObject({
  particles: particleSetting(500),
  ...flowSettings,
  covariance: covarianceSetting,
  ...learningSettings,
});

export type PfpfGmmSettings = z.infer<typeof settings>;

export const pfpfGmm: Method<Filtering, PfpfGmmSettings> = {
  id: 'pfpf-gmm',
  task: filtering,
  title: 'Flow particle filter for mixtures',
  paper: THESIS,
  settings,
  paperPreset: () => ({ particles: 200, covariance: 'ekf' }),
  load: () => import('./fit'),
};
