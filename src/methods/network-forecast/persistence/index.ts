import { z } from 'zod';
import { networkForecast } from '../../../tasks/network-forecast';
import type { NetworkForecast } from '../../../tasks/network-forecast/types';
import type { Method } from '../../method';
import { integer } from '../../settings';

const settings = z.strictObject({
  memory: integer(1, 1000, 24, {
    title: 'Memory',
    main: true,
    description: 'A site with no reading in so many steps is forecast by its mean.',
  }),
});

export type PersistenceSettings = z.infer<typeof settings>;

export const persistence: Method<NetworkForecast, PersistenceSettings> = {
  id: 'persistence',
  task: networkForecast,
  title: 'Persistence',
  paper: 'The naive forecast: Hyndman and Athanasopoulos, “Forecasting: Principles and Practice”, 2021',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
