import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { choice } from '../../settings';
import { covarianceSetting, flowSettings, learningSettings, particleSetting } from '../settings';

const settings = z.strictObject({
  flow: choice(['ledh', 'edh'], {
    title: 'Flow',
    main: true,
    description: 'A flow for each particle (ledh), or one for all, which is far cheaper (edh).',
  }),
  particles: particleSetting(500),
  ...flowSettings,
  covariance: covarianceSetting,
  ...learningSettings,
});

export type PfpfSettings = z.infer<typeof settings>;

export const pfpf: Method<Filtering, PfpfSettings> = {
  id: 'pfpf',
  task: filtering,
  title: 'Particle flow particle filter',
  paper: 'Li and Coates, “Particle filtering with invertible particle flow”, 2017',
  settings,
  paperPreset: () => ({ covariance: 'ekf' }),
  load: () => import('./fit'),
};
