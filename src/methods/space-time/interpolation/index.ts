import { z } from 'zod';
import { spaceTime } from '../../../tasks/space-time';
import type { SpaceTime } from '../../../tasks/space-time/types';
import type { Method } from '../../method';
import { protocol } from '../settings';

const settings = z.strictObject({ protocol });

export const interpolation: Method<SpaceTime, z.infer<typeof settings>> = {
  id: 'interpolation',
  task: spaceTime,
  title: 'Linear interpolation',
  paper: 'Error bars from the variogram: Matheron, “Principles of Geostatistics”, Economic Geology 1963',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
