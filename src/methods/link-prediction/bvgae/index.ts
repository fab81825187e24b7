import type { z } from 'zod';
import { linkPrediction } from '../../../tasks/link-prediction';
import type { LinkPrediction } from '../../../tasks/link-prediction/types';
import type { Method } from '../../method';
import { integer, real } from '../../settings';
import { autoencoderSettings, PAPER_AUTOENCODER } from '../autoencoder-settings';

const settings = autoencoderSettings.extend({
  density: real(0.1, 100, 2, {
    title: 'Density',
    main: true,
    description: 'The inferred graph aims at so many times the observed mean degree.',
  }),
  trust: real(0, 10, 1, {
    title: 'Weight of inferred edges',
    main: true,
    description: 'It multiplies the solver’s weights, beside 1 for an observed edge. At 0 this is the VGAE.',
  }),
  iterations: integer(50, 100_000, 500, {
    title: 'Iterations of the solver',
    description: 'Primal-dual steps on the edge weights.',
  }),
});

export type BvgaeSettings = z.infer<typeof settings>;

const PUBLISHED_AUC = [
  ['cora', true, 0.922],
  ['citeseer', true, 0.912],
  ['cora', false, 0.918],
  ['citeseer', false, 0.896],
] as const;

export const bvgae: Method<LinkPrediction, BvgaeSettings> = {
  id: 'bvgae',
  task: linkPrediction,
  title: 'Bayesian VGAE',
  paper:
    'Pal, Malekmohammadi, Regol, Zhang, Xu and Coates, “Non-Parametric Graph Learning for Bayesian Graph Neural Networks”, UAI 2020',
  settings,
  paperPreset: () => ({ ...PAPER_AUTOENCODER, density: 1 }),
  published: PUBLISHED_AUC.map(([data, variational, auc]) => ({
    data,
    settings: { variational, protocol: '85/5/10' },
    metrics: { auc },
  })),
  load: () => import('./fit'),
};
