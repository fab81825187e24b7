import { z } from 'zod';
import { nodeRegression } from '../../../tasks/node-regression';
import type { NodeRegression } from '../../../tasks/node-regression/types';
import type { Method } from '../../method';
import { choice, flag, integer, real } from '../../settings';

const settings = z.strictObject({
  search: choice(['profile', 'grid'], {
    title: 'Search',
    main: true,
    description:
      'Profile scans κσ² and solves for the scale; grid is the paper’s 4 × 20 values, in the data’s own units.',
  }),
  weighted: flag(true, {
    title: 'Use edge weights',
    main: true,
    description: 'Otherwise every edge counts as 1.',
  }),
  posteriorSamples: integer(2, 10_000, 100, {
    title: 'Posterior samples',
    main: true,
    description: 'Draws behind each standard deviation; n draws give a relative error of 1/√(2n).',
  }),
  epsilon: real(1e-9, 1e-2, 1e-6, {
    title: 'Ridge',
    symbol: 'ε',
    description: 'Added to the precision’s diagonal to make the prior proper.',
  }),
});

export type IgmrfSettings = z.infer<typeof settings>;

export const igmrf: Method<NodeRegression, IgmrfSettings> = {
  id: 'igmrf',
  task: nodeRegression,
  title: 'Intrinsic GMRF',
  paper: 'Rue and Held, “Gaussian Markov Random Fields: Theory and Applications”, 2005, chapter 3',
  settings,
  paperPreset: () => ({ search: 'grid', weighted: false, epsilon: 1e-4 }),
  load: () => import('./fit'),
};
