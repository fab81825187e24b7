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

export type EdhSettings = z.infer<typeof settings>;

export const edh: Method<Filtering, EdhSettings> = {
  id: 'edh',
  task: filtering,
  title: 'Exact Daum–Huang flow',
  paper: 'Daum, Huang and Noushin, “Exact particle flow for nonlinear filters”, 2010',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
