import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { integer } from '../../settings';
import { protocol } from '../settings';

const settings = z.strictObject({
  lags: integer(0, 30, 4, {
    title: 'Past targets',
    symbol: 'p',
    main: true,
    description: 'How many earlier rows of the targets it reads.',
  }),
  controlLags: integer(0, 30, 4, {
    title: 'Past controls',
    symbol: 'q',
    main: true,
    description: 'How many earlier rows of the controls it reads, beside the present one.',
  }),
  protocol,
});

export type ArxSettings = z.infer<typeof settings>;

export const arx: Method<Dynamics, ArxSettings> = {
  id: 'arx',
  task: dynamics,
  title: 'Linear ARX',
  paper: 'Ljung, “System Identification: Theory for the User”, 1999',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
