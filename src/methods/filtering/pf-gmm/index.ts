import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import {
  flowSettings,
  learningSettings,
  PAPER_REDUCTION,
  particleSetting,
  reductionSettings,
  THESIS,
} from '../settings';

const settings = z.strictObject({
  particles: particleSetting(150, 'For each component.'),
  ...reductionSettings,
  ...flowSettings,
  ...learningSettings,
});

export type PfGmmSettings = z.infer<typeof settings>;

export const pfGmm: Method<Filtering, PfGmmSettings> = {
  id: 'pf-gmm',
  task: filtering,
  title: 'Particle flow for mixtures',
  paper: THESIS,
  settings,
  paperPreset: () => ({ ...PAPER_REDUCTION, particles: 50 }),
  load: () => import('./fit'),
};
