import { z } from 'zod';
import { relations } from '../../../tasks/relations';
import type { Relations } from '../../../tasks/relations/types';
import type { Method } from '../../method';
import { epochs, rate } from '../../network-settings';
import { choice, integer, real } from '../../settings';
import { draws, temperature } from '../latent-settings';
import { protocol } from '../protocol';

const settings = z.strictObject({
  variant: choice(['given', 'ss', 'us', 'su', 'uu'], {
    title: 'Graphs',
    main: true,
    description:
      'Use whichever graphs were given; both (ss); only the first view’s (us); only the second view’s (su); or neither (uu).',
  }),
  rho: real(0.001, 10, 0.1, {
    title: 'Caution of the solver',
    symbol: 'ρ',
    main: true,
    description: 'The lower it is, the further each step moves the plan, and the sharper the plan ends.',
  }),
  alpha: real(0, 10, 1, {
    title: 'Wasserstein weight',
    symbol: 'α',
    main: true,
    description: 'Draws the features that the plan matches towards each other.',
  }),
  beta: real(0, 10, 0.5, {
    title: 'Gromov-Wasserstein weight',
    symbol: 'β',
    main: true,
    description: 'Makes the two views alike in shape.',
  }),
  gamma: real(0.01, 1, 0.9, {
    title: 'Highest probability',
    symbol: 'γ',
    description: 'That of the pair with the most weight in the plan.',
  }),
  outer: integer(1, 100, 5, {
    title: 'Solver steps',
    description: 'How often a solve linearises the Gromov-Wasserstein loss.',
  }),
  inner: integer(1, 50, 5, { title: 'Proximal steps', description: 'Within each solver step.' }),
  scalings: integer(1, 50, 1, {
    title: 'Scalings in training',
    description: 'Sinkhorn scalings in each proximal step.',
  }),
  finalScalings: integer(1, 200, 5, {
    title: 'Scalings in prediction',
    description: 'More bring the sums of the plan’s rows closer to equal.',
  }),
  epochs: epochs(120),
  rate: rate(0.01),
  fading: real(0, 1, 0.01, {
    title: 'Decay of the rate',
    description: 'The learning rate is multiplied by exp(−this × epoch).',
  }),
  temperature,
  draws: draws(41),
  protocol,
});

export type MorelSettings = z.infer<typeof settings>;

const ACCURACIES = [
  ['ss', 'usual', 0.895],
  ['us', 'usual', 0.6377],
  ['uu', 'usual', 0.5616],
  ['us', 'reversed', 0.6324],
  ['us', 'dropped', 0.6136],
] as const;

export const morel: Method<Relations, MorelSettings> = {
  id: 'morel',
  task: relations,
  title: 'MoReL',
  paper:
    'Hasanzadeh, “Bayesian Machine Learning on Graphs”, dissertation, Texas A&M University 2021, chapter 5',
  settings,
  // Cystic fibrosis has both graphs, so there the default variant is ss.
  paperPreset: ({ variant = 'given' }) => ({
    fading: variant === 'ss' || variant === 'given' ? 0.001 : 0.01,
  }),
  published: ACCURACIES.map(([variant, samples, positiveAccuracy]) => ({
    data: 'cystic-fibrosis',
    settings: { variant, protocol: samples },
    metrics: { positiveAccuracy },
  })),
  load: () => import('./fit'),
};
