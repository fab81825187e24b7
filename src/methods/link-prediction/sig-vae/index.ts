import { z } from 'zod';
import { linkPrediction } from '../../../tasks/link-prediction';
import type { LinkPrediction } from '../../../tasks/link-prediction/types';
import type { Method, Published } from '../../method';
import { epochs, rate, width } from '../../network-settings';
import { choice, flag, integer, real } from '../../settings';
import { autoencoderSettings } from '../autoencoder-settings';

const { latent, partners, protocol } = autoencoderSettings.shape;

const settings = z.strictObject({
  variant: choice(['semi-implicit', 'naive', 'flow', 'vgae'], {
    title: 'Variant',
    main: true,
    description:
      'Noise enters before the graph layers, or after them (naive). The last two have none: a Gaussian bent by planar flows, or left as it is.',
  }),
  decoder: choice(['inner-product', 'bernoulli-poisson'], {
    title: 'Decoder',
    main: true,
    description:
      'A logistic function of the inner product, or 1 − exp(−exp s) with a learned weight for each dimension.',
  }),
  offset: real(-10, 0, -4, {
    title: 'Offset',
    description:
      'Added to every pair’s score, so that unrelated nodes need not point away from each other. The paper has none.',
  }),
  mixture: integer(0, 200, 4, {
    title: 'Further draws',
    symbol: 'K',
    main: true,
    description:
      'The bound estimates the entropy from K + 1 draws of the noise. At 0, nothing rewards keeping the noise.',
  }),
  noise: integer(1, 256, 16, {
    title: 'Noise width',
    main: true,
    description: 'The random numbers that each node gets in each stochastic layer.',
  }),
  noiseKind: choice(['bernoulli', 'gaussian'], {
    title: 'Noise',
    description: 'Fair coins of 0 or 1, or standard normal numbers.',
  }),
  samples: integer(1, 32, 1, {
    title: 'Decoded draws',
    symbol: 'J',
    description: 'The embeddings that each step decodes.',
  }),
  layers: integer(1, 4, 1, {
    title: 'Hidden layers',
    symbol: 'L',
    description: 'Graph layers before the heads.',
  }),
  heads: choice(['joint', 'separate'], {
    title: 'Heads',
    description:
      'Both μ and σ read the features and the last layer; or μ reads the last layer, and σ has a noise-free network of its own.',
  }),
  latent,
  width: width(32),
  epochs: epochs(100),
  rate: rate(0.01),
  klWeight: real(0, 1000, 1, {
    title: 'Weight of the prior',
    symbol: 'β',
    description:
      'It multiplies the prior and the entropy. A larger one widens the posterior and fits the known edges less closely.',
  }),
  warmUp: integer(1, 100_000, 100, {
    title: 'Warm-up',
    description: 'The epochs over which the weight of the prior and the entropy rises to β.',
  }),
  firstEpochs: integer(0, 100_000, 60, {
    title: 'First-stage epochs',
    description:
      'On a graph without features, a wider embedding is learned first and serves as the features. 0 leaves it out.',
  }),
  firstLatent: integer(1, 256, 32, {
    title: 'First-stage latent size',
    description: 'The length of those features.',
  }),
  firstRate: real(1e-5, 0.5, 0.02, {
    title: 'First-stage learning rate',
    description: 'The step size of Adam in that stage.',
  }),
  keepBest: flag(true, {
    title: 'Keep the best epoch',
    description:
      'The latest whose AUC on the validation edges is within half a standard error of the highest. Otherwise the last.',
  }),
  partners,
  clusters: integer(1, 20, 6, {
    title: 'Clusters',
    description: 'The components of the Gaussian mixture that groups the nodes by their embedding.',
  }),
  compare: flag(false, {
    title: 'Compare with a VGAE',
    description:
      'Afterwards, train the vgae variant too, and draw its Gaussian over a clicked node’s histogram.',
  }),
  protocol,
});

export type SigVaeSettings = z.infer<typeof settings>;

const MODELS: Partial<SigVaeSettings>[] = [
  { variant: 'semi-implicit', decoder: 'inner-product' },
  { variant: 'semi-implicit', decoder: 'bernoulli-poisson' },
  { variant: 'naive', decoder: 'inner-product' },
  { variant: 'flow', decoder: 'inner-product' },
];

/** AUC and average precision, for each of the models above. */
const FIGURES = {
  cora: [
    [0.9437, 0.9441],
    [0.9604, 0.9582],
    [0.9397, 0.9329],
    [0.9242, 0.9308],
  ],
  citeseer: [
    [0.959, 0.9546],
    [0.9643, 0.9632],
    [0.9425, 0.936],
    [0.9176, 0.9304],
  ],
  usair: [
    [0.9756, 0.975],
    [0.9452, 0.9495],
    [0.9422, 0.9448],
    [0.9574, 0.9627],
  ],
  ns: [
    [0.9875, 0.9853],
    [0.9917, 0.9924],
    [0.98, 0.9783],
    [0.9838, 0.9852],
  ],
  yeast: [
    [0.9811, 0.9797],
    [0.9832, 0.9841],
    [0.9336, 0.9424],
    [0.9786, 0.9818],
  ],
  power: [
    [0.9504, 0.965],
    [0.9623, 0.9728],
    [0.9367, 0.938],
    [0.9461, 0.9576],
  ],
};

const published: Published<SigVaeSettings>[] = Object.entries(FIGURES).flatMap(([data, rows]) =>
  rows.map(([auc, averagePrecision], i) => ({
    data,
    settings: MODELS[i],
    metrics: { auc, averagePrecision },
  })),
);

export const sigVae: Method<LinkPrediction, SigVaeSettings> = {
  id: 'sig-vae',
  task: linkPrediction,
  title: 'SIG-VAE',
  paper:
    'Hasanzadeh, Hajiramezanali, Narayanan, Duffield, Zhou and Qian, “Semi-Implicit Graph Variational Auto-Encoders”, NeurIPS 2019',
  settings,
  paperPreset: () => ({
    protocol: '85/5/10',
    heads: 'separate',
    offset: 0,
    noise: 64,
    mixture: 15,
    epochs: 3500,
    firstEpochs: 2500,
    rate: 0.0005,
    warmUp: 300,
    firstLatent: 128,
    firstRate: 0.0005,
  }),
  published,
  load: () => import('./fit'),
};
