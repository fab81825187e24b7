import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { proposalSettings, SVMC_PAPER } from '../../svmc-settings';
import { learningSettings, particleSetting } from '../settings';

const settings = z.strictObject({
  particles: particleSetting(2000),
  ...proposalSettings(40, 0.005),
  ...learningSettings,
});

export type SvmcFilterSettings = z.infer<typeof settings>;

export const svmcFilter: Method<Filtering, SvmcFilterSettings> = {
  id: 'svmc-filter',
  task: filtering,
  title: 'Particle filter with a learned proposal',
  paper: SVMC_PAPER,
  settings,
  paperPreset: ({ proposal }) =>
    proposal === 'network'
      ? { particles: 200, gradientSteps: 15, rate: 1e-3, hidden: 100 }
      : { proposal: 'affine', particles: 1000, gradientSteps: 500, rate: 0.01 },
  load: () => import('./fit'),
};
