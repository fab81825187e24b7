import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { choice, integer } from '../../settings';
import { learningSettings, smoothSetting } from '../settings';

const settings = z.strictObject({
  smooth: smoothSetting(true),
  form: choice(['auto', 'plain', 'square-root', 'parallel'], {
    title: 'Form',
    main: true,
    description:
      'Square-root keeps more digits; parallel is a scan of depth log T, for one long series on a GPU.',
  }),
  optimiser: choice(['gradient', 'em'], {
    title: 'Optimiser',
    main: true,
    description: 'How learned parameters are fitted: L-BFGS on the likelihood, or expectation–maximisation.',
  }),
  paths: integer(0, 100, 5, {
    title: 'Sampled paths',
    description: 'Joint draws of the whole smoothed path, for the page.',
  }),
  ...learningSettings,
});

export type KalmanSettings = z.infer<typeof settings>;

export const kalman: Method<Filtering, KalmanSettings> = {
  id: 'kalman',
  task: filtering,
  title: 'Kalman filter',
  paper: 'Durbin and Koopman, “Time Series Analysis by State Space Methods”, 2012',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
