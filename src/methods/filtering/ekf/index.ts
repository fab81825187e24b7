import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { learningSettings, smoothSetting } from '../settings';

const settings = z.strictObject({
  smooth: smoothSetting(false),
  ...learningSettings,
});

export type EkfSettings = z.infer<typeof settings>;

export const ekf: Method<Filtering, EkfSettings> = {
  id: 'ekf',
  task: filtering,
  title: 'Extended Kalman filter',
  paper: 'Särkkä, “Bayesian Filtering and Smoothing”, 2013',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
