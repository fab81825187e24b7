import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { choice, integer, real, text } from '../../settings';
import { inducing, kernel, protocol, rate, window } from '../settings';

const settings = z.strictObject({
  resolutions: text(/^(auto|[1-9]\d{0,4}(,[1-9]\d{0,4}){0,5})$/, 'auto', {
    title: 'Resolutions',
    symbol: 'R',
    main: true,
    form: 'auto, or up to six whole numbers such as 30,1',
    description:
      'A component for each, which trains on every R-th row. Auto looks for slow responses to the controls.',
  }),
  states: integer(1, 16, 2, {
    title: 'States',
    symbol: 'D',
    main: true,
    description: 'In each component, for each target.',
  }),
  inducing: inducing(24),
  cycles: integer(1, 1000, 3, {
    title: 'Cycles',
    main: true,
    description: 'How often each component is fitted to what the others leave.',
  }),
  steps: integer(1, 100_000, 400, {
    title: 'Steps in a turn',
    main: true,
    description: 'Gradient steps on one component in one cycle.',
  }),
  rate: rate(0.05),
  window: window(40),
  burnIn: integer(0, 1000, 20, {
    title: 'Burn-in',
    symbol: 'B₀',
    description: 'Steps before a window, in which the state forgets its start.',
  }),
  batch: integer(1, 1000, 16, { title: 'Windows in a step', description: 'They are drawn at random.' }),
  samples: integer(1, 100, 2, {
    title: 'Paths for a window',
    description: 'Each has its own draw of the function.',
  }),
  restarts: integer(1, 20, 1, {
    title: 'Starts',
    description: 'Of several random starts, the one with the best bound is kept.',
  }),
  leak: real(0, 0.2, 0.1, {
    title: 'Leak',
    description:
      'The prior mean of the drift is this share of the state, towards 0. It keeps long simulations bounded.',
  }),
  sampling: choice(['function', 'each-step'], {
    title: 'Sampling',
    description:
      'One function for a whole path, or a new one at each step as in PR-SSM, which understates the spread.',
  }),
  kernel,
  protocol,
});

export type MrSettings = z.infer<typeof settings>;

export const mrGpssm: Method<Dynamics, MrSettings> = {
  id: 'mr-gpssm',
  task: dynamics,
  title: 'Multi-resolution GP state-space model',
  paper:
    'Longi, Lindinger, Duennbier, Kandemir, Klami and Rakitsch, “Traversing time with multi-resolution Gaussian process state-space models”',
  settings,
  paperPreset: () => ({
    inducing: 50,
    leak: 0,
    cycles: 12,
    steps: 50,
    window: 50,
    burnIn: 10,
    batch: 20,
    samples: 20,
  }),
  load: () => import('./fit'),
};
