import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { real } from '../../settings';
import { learningSettings, particleSetting } from '../settings';

const settings = z.strictObject({
  particles: particleSetting(500, 'The members of the ensemble.'),
  inflation: real(1, 2, 1, {
    title: 'Inflation',
    main: true,
    description: 'Widens the ensemble before each update, against the shrinking of a small one.',
  }),
  ...learningSettings,
});

export type EnkfSettings = z.infer<typeof settings>;

export const enkf: Method<Filtering, EnkfSettings> = {
  id: 'enkf',
  task: filtering,
  title: 'Ensemble Kalman filter',
  paper: 'Evensen, “The Ensemble Kalman Filter: theoretical formulation and practical implementation”, 2003',
  settings,
  paperPreset: () => ({ particles: 100 }),
  load: () => import('./fit'),
};
