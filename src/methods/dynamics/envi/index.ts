import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { choice, integer, real } from '../../settings';
import {
  batch,
  ENVI_PAPER,
  inducing,
  kernel,
  noiseVariance,
  protocol,
  rate,
  residual,
  start,
  states,
  steps,
  window,
} from '../settings';

const settings = z.strictObject({
  transition: choice(['sampled', 'mean', 'network'], {
    title: 'Transition',
    main: true,
    description: 'A function drawn from the Gaussian process; its mean, without noise; or a neural network.',
  }),
  states: states(4),
  inducing: inducing(20),
  particles: integer(4, 2000, 16, {
    title: 'Particles',
    symbol: 'N',
    main: true,
    description: 'The size of the ensemble in training.',
  }),
  klWeight: real(0, 10, 1, {
    title: 'Weight of the prior',
    symbol: 'λ',
    main: true,
    description: 'Below 1, the function follows the data more closely, and its error bars shrink.',
  }),
  steps: steps(500),
  rate: rate(0.01),
  window: window(40),
  batch,
  kernel,
  residual,
  start,
  noiseVariance,
  protocol,
});

export type EnviSettings = z.infer<typeof settings>;

export const envi: Method<Dynamics, EnviSettings> = {
  id: 'envi',
  task: dynamics,
  title: 'Ensemble variational inference',
  paper: ENVI_PAPER,
  settings,
  paperPreset: () => ({ particles: 50, window: 50, steps: 600, rate: 0.005, batch: 1_000_000 }),
  published: Object.entries({
    actuator: 0.657,
    ballbeam: 0.055,
    drive: 0.703,
    dryer: 0.125,
    'gas-furnace': 1.388,
  }).map(([data, rmse]) => ({ data, settings: { protocol: 'envi' }, metrics: { rmse } })),
  load: () => import('./fit'),
};
