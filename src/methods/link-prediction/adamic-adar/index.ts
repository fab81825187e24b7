import { z } from 'zod';
import { linkPrediction } from '../../../tasks/link-prediction';
import type { LinkPrediction } from '../../../tasks/link-prediction/types';
import type { Method } from '../../method';
import { protocol } from '../protocol';

const settings = z.strictObject({ protocol });

export const adamicAdar: Method<LinkPrediction, z.infer<typeof settings>> = {
  id: 'adamic-adar',
  task: linkPrediction,
  title: 'Adamic-Adar',
  paper: 'Adamic and Adar, “Friends and Neighbors on the Web”, Social Networks 2003',
  settings,
  paperPreset: () => ({ protocol: '85/5/10' }),
  load: () => import('./fit'),
};
