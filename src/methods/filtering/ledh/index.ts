import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { flowSettings, learningSettings, particleSetting } from '../settings';

const settings = z.strictObject({
  particles: particleSetting(500),
  ...flowSettings,
  ...learningSettings,
});

export type LedhSettings = z.infer<typeof settings>;

export const ledh: Method<Filtering, LedhSettings> = {
  id: 'ledh',
  task: filtering,
  title: 'Localised Daum–Huang flow',
  paper: 'Ding and Coates, “Implementation of the Daum-Huang exact-flow particle filter”, 2012',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
