import { z } from 'zod';
import { relations } from '../../../tasks/relations';
import type { Relations } from '../../../tasks/relations/types';
import type { Method } from '../../method';
import { epochs, rate } from '../../network-settings';
import { choice, flag, integer, real } from '../../settings';
import { draws, temperature } from '../latent-settings';
import { protocol } from '../protocol';

const settings = z.strictObject({
  kappa: real(0, 100, 1, {
    title: 'Weight of the prior of Z',
    symbol: 'κ',
    main: true,
    description: 'How hard the data pull on the links. At 1 the term is a KL divergence; the authors use 30.',
  }),
  structureShare: real(0.01, 0.99, 0.8, {
    title: 'Samples for the structure',
    description:
      'The last samples, by this share, place the features in the common space. The others are reconstructed.',
  }),
  neighbours: integer(0, 50, 5, {
    title: 'Fewest neighbours',
    description:
      'A feature with fewer in its view’s graph is joined to the most correlated others. At 0 the graphs stay as given.',
  }),
  sign: choice(['by-graph', 'absolute', 'signed'], {
    title: 'Opposite features',
    description:
      'Whether features that move in opposite directions count as related (absolute) or not (signed). By graph, they do unless the graphs join only features that move together.',
  }),
  linksInPosterior: flag(false, {
    title: 'Links in the posterior of Z',
    symbol: 'ω',
    description: 'Their weight rises to 1 over 100 epochs. The authors’ code keeps it at 0.',
  }),
  epochs: epochs(400),
  rate: rate(0.01),
  temperature,
  draws: draws(101),
  protocol,
});

export type BayrelSettings = z.infer<typeof settings>;

export const bayrel: Method<Relations, BayrelSettings> = {
  id: 'bayrel',
  task: relations,
  title: 'BayReL',
  paper:
    'Hajiramezanali et al., “BayReL: Bayesian Relational Learning for Multi-omics Data Integration”, NeurIPS 2020',
  settings,
  paperPreset: () => ({ kappa: 30, structureShare: 0.1, neighbours: 0, sign: 'signed', epochs: 1000 }),
  published: [
    { data: 'cystic-fibrosis', settings: { protocol: 'usual' }, metrics: { positiveAccuracy: 0.827 } },
  ],
  load: () => import('./fit'),
};
