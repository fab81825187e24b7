import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { choice, flag, integer, text } from '../../settings';
import { protocol } from '../settings';

const settings = z.strictObject({
  trend: choice(['auto', 'damped', 'linear', 'none'], {
    title: 'Trend',
    main: true,
    description:
      'A drifting slope. A damped one fades, unless the data says otherwise. Auto damps it where the times are even.',
  }),
  seasons: text(/^(auto|none|([2-9]|[1-9]\d+)(\.\d+)?(,([2-9]|[1-9]\d+)(\.\d+)?){0,3})$/, 'auto', {
    title: 'Seasons',
    main: true,
    form: 'auto, none, or up to four periods of at least 2 rows, such as 7,365.25',
    description: 'Their periods in rows. Auto takes them from the dates, or from the series itself.',
  }),
  cycle: flag(false, {
    title: 'Cycle',
    main: true,
    description: 'A fading oscillation whose period is learned.',
  }),
  autoregression: integer(0, 12, 1, {
    title: 'Autoregression',
    symbol: 'k',
    main: true,
    description: 'The order of a stationary part, for short-lived departures.',
  }),
  level: flag(true, {
    title: 'Drifting level',
    main: true,
    description: 'Otherwise the level moves only by the trend.',
  }),
  seasonForm: choice(['auto', 'dummy', 'trigonometric'], {
    title: 'Season form',
    description:
      'An effect for each row of the period, or a sum of waves, which suits long and fractional periods.',
  }),
  harmonics: integer(1, 50, 6, {
    title: 'Harmonics',
    description: 'The most waves in a trigonometric season.',
  }),
  steps: integer(0, 10_000, 100, {
    title: 'Learning steps',
    description: 'The most steps of L-BFGS on the likelihood.',
  }),
  protocol,
});

export type StructuralSettings = z.infer<typeof settings>;

export const structural: Method<Dynamics, StructuralSettings> = {
  id: 'structural',
  task: dynamics,
  title: 'Structural time series',
  paper: 'Harvey, “Forecasting, Structural Time Series Models and the Kalman Filter”, 1989',
  settings,
  paperPreset: () => ({ trend: 'linear', autoregression: 0, steps: 500 }),
  load: () => import('./fit'),
};
