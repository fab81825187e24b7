import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { real } from '../../settings';
import { learningSettings, smoothSetting } from '../settings';

const settings = z.strictObject({
  smooth: smoothSetting(false),
  alpha: real(0.01, 2, 1, {
    title: 'Spread',
    symbol: 'α',
    main: true,
    description: 'How far the sigma points lie from the mean. Small values lose digits in float32.',
  }),
  beta: real(0, 10, 2, {
    title: 'Centre weight',
    symbol: 'β',
    main: true,
    description: 'Added to the centre point’s weight in covariances; 2 suits Gaussians.',
  }),
  kappa: real(0, 10, 0, {
    title: 'Extra spread',
    symbol: 'κ',
    description: 'Added to the number of states when the points are placed.',
  }),
  ...learningSettings,
});

export type UkfSettings = z.infer<typeof settings>;

export const ukf: Method<Filtering, UkfSettings> = {
  id: 'ukf',
  task: filtering,
  title: 'Unscented Kalman filter',
  paper: 'Julier and Uhlmann, “Unscented Filtering and Nonlinear Estimation”, 2004',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
