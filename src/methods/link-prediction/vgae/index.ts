import { linkPrediction } from '../../../tasks/link-prediction';
import type { LinkPrediction } from '../../../tasks/link-prediction/types';
import type { Method } from '../../method';
import { autoencoderSettings, PAPER_AUTOENCODER, type AutoencoderSettings } from '../autoencoder-settings';

export const vgae: Method<LinkPrediction, AutoencoderSettings> = {
  id: 'vgae',
  task: linkPrediction,
  title: 'VGAE',
  paper: 'Kipf and Welling, “Variational Graph Auto-Encoders”, NeurIPS Bayesian Deep Learning workshop 2016',
  settings: autoencoderSettings,
  paperPreset: () => PAPER_AUTOENCODER,
  published: [
    {
      data: 'cora',
      settings: { variational: true, protocol: '85/5/10' },
      metrics: { auc: 0.914, averagePrecision: 0.926 },
    },
    {
      data: 'citeseer',
      settings: { variational: true, protocol: '85/5/10' },
      metrics: { auc: 0.908, averagePrecision: 0.92 },
    },
  ],
  load: () => import('./fit'),
};
