import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { learningSettings, particleSetting } from '../settings';

const settings = z.strictObject({
  particles: particleSetting(5000),
  ...learningSettings,
});

export type BootstrapSettings = z.infer<typeof settings>;

export const bootstrap: Method<Filtering, BootstrapSettings> = {
  id: 'bootstrap',
  task: filtering,
  title: 'Bootstrap particle filter',
  paper:
    'Gordon, Salmond and Smith, “Novel approach to nonlinear/non-Gaussian Bayesian state estimation”, 1993',
  settings,
  paperPreset: () => ({ particles: 500 }),
  load: () => import('./fit'),
};
