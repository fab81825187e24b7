import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { choice, integer, real } from '../../settings';
import {
  batch,
  inducing,
  kernel,
  noiseVariance,
  protocol,
  rate,
  start,
  states,
  steps,
  window,
} from '../settings';

const settings = z.strictObject({
  flow: choice(['elementary', 'realnvp', 'none'], {
    title: 'Flow',
    symbol: 'G',
    main: true,
    description: 'Bends each output of the Gaussian process alone; mixes them; or leaves them as they are.',
  }),
  training: choice(['constrained', 'joint'], {
    title: 'Training',
    main: true,
    description: 'Raise the bound while the states keep close to the readings (CO), or the bound alone (JO).',
  }),
  states: states(4),
  inducing: inducing(20),
  steps: steps(800),
  rate: rate(0.01),
  posterior: choice(['network', 'linear'], {
    title: 'Posterior over states',
    description: 'Each state depends on the one before through a network, or linearly, as in BS-GPSSM.',
  }),
  units: integer(2, 256, 16, {
    title: 'LSTM units',
    description: 'The width of the network that reads the series. It takes most of the time.',
  }),
  pretraining: integer(1, 100_000, 200, {
    title: 'Pre-training steps',
    description: 'The network first learns to follow the readings. How well it does is the constraint.',
  }),
  recWeight: real(0.01, 1000, 1, {
    title: 'Weight of the readings',
    description: 'In joint training, a fixed factor on the reconstruction term.',
  }),
  nodes: integer(2, 100, 12, {
    title: 'Quadrature nodes',
    description: 'For the expectation through an elementary flow.',
  }),
  window: window(20),
  batch,
  kernel,
  start,
  noiseVariance,
  protocol,
});

export type TgpssmSettings = z.infer<typeof settings>;

const SERIES = ['actuator', 'ballbeam', 'drive', 'dryer', 'gas-furnace'];
const PUBLISHED_RMSE: [Partial<TgpssmSettings>, number[]][] = [
  [{ flow: 'elementary', training: 'constrained' }, [0.101, 0.237, 0.843, 0.72, 0.376]],
  [{ flow: 'elementary', training: 'joint' }, [0.101, 0.223, 0.771, 1.529, 0.416]],
  [{ flow: 'realnvp', training: 'constrained' }, [0.137, 0.171, 0.845, 0.754, 0.387]],
  [{ flow: 'none', training: 'constrained' }, [0.107, 0.19, 0.924, 0.691, 0.372]],
];

export const tgpssm: Method<Dynamics, TgpssmSettings> = {
  id: 'tgpssm',
  task: dynamics,
  title: 'Transformed Gaussian process',
  paper:
    'Lin, Yin and Maroñas, “Towards flexibility and interpretability of Gaussian process state-space model”, 2023',
  settings,
  paperPreset: () => ({ units: 128, nodes: 100, steps: 1500, rate: 0.005, batch: 1_000_000 }),
  published: PUBLISHED_RMSE.flatMap(([variant, figures]) =>
    figures.map((rmse, i) => ({
      data: SERIES[i],
      settings: { ...variant, posterior: 'network' as const, protocol: 'tgpssm' },
      metrics: { rmse },
    })),
  ),
  load: () => import('./fit'),
};
