import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { scaling } from '../../streams/settings';
import { ENVI_PAPER, inducing, kernel, noiseVariance, protocol, states } from '../settings';

const settings = z.strictObject({
  states: states(4),
  inducing: inducing(24),
  particles: integer(20, 2000, 48, {
    title: 'Particles',
    symbol: 'N',
    main: true,
    description: 'The size of the ensemble.',
  }),
  rate: real(0, 100, 0.1, {
    title: 'Learning rate',
    main: true,
    description: 'Of the one step for each sample. Higher adapts sooner, and is noisier.',
  }),
  decay: flag(true, {
    title: 'Fading rate',
    description: 'The rate halves over 100 samples and tends to a tenth, and Adam keeps less momentum.',
  }),
  klWeight: real(0, 10, 0.003, {
    title: 'Weight of the prior',
    symbol: 'λ',
    main: true,
    description: 'At 1, each single sample faces the whole prior, and little is learned.',
  }),
  mean: choice(['delays', 'identity', 'zero'], {
    title: 'Mean function',
    description:
      'What the function is added to: the state with its hidden part holding the recent past, the state itself, or nothing.',
  }),
  kernel,
  noiseVariance,
  scaling,
  protocol,
});

export type OenviSettings = z.infer<typeof settings>;

export const oenvi: Method<Dynamics, OenviSettings> = {
  id: 'oenvi',
  task: dynamics,
  isOnline: true,
  title: 'Online ensemble variational inference',
  paper: ENVI_PAPER,
  settings,
  paperPreset: () => ({
    inducing: 15,
    particles: 100,
    rate: 0.01,
    klWeight: 1e-5,
    decay: false,
    mean: 'identity',
  }),
  load: async () => (await import('./learner')).implementation,
};
