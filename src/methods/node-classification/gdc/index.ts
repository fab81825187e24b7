import { z } from 'zod';
import { nodeClassification } from '../../../tasks/node-classification';
import type { NodeClassification } from '../../../tasks/node-classification/types';
import type { Method } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { decay, epochs, rate, width } from '../../network-settings';
import { protocol } from '../protocol';

const settings = z.strictObject({
  regulariser: choice(
    [
      'bbgdc',
      'bbde',
      'bde',
      'gdc',
      'dropout',
      'dropedge',
      'dropout-dropedge',
      'node-sampling',
      'random-walk',
    ],
    {
      title: 'Regulariser',
      main: true,
      description: 'What is masked. The first three learn their keep rates; the others use the fixed one.',
    },
  ),
  estimator: choice(['concrete', 'arm'], {
    title: 'Estimator',
    main: true,
    description:
      'The gradient for learned rates: through relaxed masks, or unbiased from two passes with hard ones.',
  }),
  layers: integer(2, 16, 4, {
    title: 'Layers',
    symbol: 'L',
    main: true,
    description: 'There are no skip connections.',
  }),
  blocks: integer(1, 512, 2, {
    title: 'Blocks',
    symbol: 'nb',
    main: true,
    description: 'Runs of input channels, each with its own edge mask, in every layer after the first.',
  }),
  outputBlocks: integer(1, 32, 1, {
    title: 'Output blocks',
    description:
      'Runs of output channels with masks of their own. With a block for each channel this is full GDC.',
  }),
  compare: choice(['none', 'dropout', 'depths'], {
    title: 'Compare with DropOut',
    main: true,
    description:
      'Afterwards, train a DropOut network of the same depth, or both kinds at 2, 4, 8 and 16 layers.',
  }),
  width: width(64),
  epochs: epochs(300),
  keep: real(0.05, 1, 0.5, {
    title: 'Fixed keep rate',
    symbol: 'π',
    description: 'For the regularisers that learn none.',
  }),
  passes: integer(1, 200, 20, { title: 'Passes', description: 'Masked passes that vote on a prediction.' }),
  checkPasses: integer(1, 200, 5, {
    title: 'Passes in validation',
    description: 'Masked passes for each check.',
  }),
  epochsPerCheck: integer(1, 1000, 5, {
    title: 'Epochs between checks',
    description: 'The best check’s weights are kept.',
  }),
  normalisation: choice(['rows', 'symmetric'], {
    title: 'Normalisation',
    description: 'D⁻¹ (A + I), or D^-½ (A + I) D^-½.',
  }),
  renormalise: flag(true, {
    title: 'Normalise after masking',
    description:
      'Self-loops stay, and the kept edges share all the weight, so the signal does not fade with depth.',
  }),
  gain: real(0.1, 10, 1.4, {
    title: 'Starting scale',
    description: 'The weights start with this standard deviation over the root of the layer’s outputs.',
  }),
  rate: rate(0.005),
  decay: decay(0.01),
  easeDecay: flag(true, {
    title: 'Ease the decay with depth',
    description:
      'Past 4 layers, λ is multiplied by (4 / L)². The full decay would empty a deep network before it learns.',
  }),
  decayBy: choice(['drop', 'keep'], {
    title: 'Decay weighted by',
    symbol: 'g',
    description: 'The drop rate, as in the authors’ code, or the keep rate, as in their derivation.',
  }),
  klWeight: real(0, 10, 1, {
    title: 'Weight of the KL term',
    description: 'Beside the mean loss for each label.',
  }),
  warmUp: integer(1, 10_000, 20, {
    title: 'Warm-up',
    description: 'Epochs over which the KL term comes in.',
  }),
  prior: real(0.01, 20, 0.8, {
    title: 'Prior',
    symbol: 'c / L',
    description: 'A keep rate has the prior Beta(this, 1).',
  }),
  temperature: real(0.05, 5, 0.67, {
    title: 'Temperature',
    symbol: 't',
    description: 'Of the relaxed masks.',
  }),
  protocol,
});

export type GdcSettings = z.infer<typeof settings>;

/** Cora with 2 and 4 layers, then Citeseer. */
const ACCURACIES = [
  ['dropout', 'concrete', [0.8098, 0.7824, 0.7044, 0.6438]],
  ['dropedge', 'concrete', [0.7836, 0.734, 0.7052, 0.5714]],
  ['dropout-dropedge', 'concrete', [0.8058, 0.792, 0.7074, 0.6484]],
  ['bbde', 'concrete', [0.8158, 0.8042, 0.7146, 0.6858]],
  ['bbgdc', 'concrete', [0.818, 0.822, 0.7172, 0.7]],
  ['bde', 'arm', [NaN, 0.7995, NaN, 0.679]],
  ['bbde', 'arm', [NaN, 0.8174, NaN, 0.6982]],
  ['bbgdc', 'arm', [NaN, 0.8246, NaN, 0.7052]],
] as const;

export const gdc: Method<NodeClassification, GdcSettings> = {
  id: 'gdc',
  task: nodeClassification,
  title: 'Graph DropConnect',
  paper: 'Hasanzadeh et al., “Bayesian Graph Neural Networks with Adaptive Connection Sampling”, ICML 2020',
  settings,
  paperPreset: () => ({
    width: 128,
    epochs: 2000,
    checkPasses: 20,
    epochsPerCheck: 1,
    renormalise: false,
    gain: 1,
    decay: 5e-3,
    easeDecay: false,
  }),
  published: ACCURACIES.flatMap(([regulariser, estimator, accuracies]) =>
    accuracies
      .map((accuracy, i) => ({
        data: i < 2 ? 'cora' : 'citeseer',
        settings: { regulariser, estimator, layers: i % 2 ? 4 : 2, blocks: 2, protocol: 'usual' as const },
        metrics: { accuracy },
      }))
      .filter(({ metrics }) => !Number.isNaN(metrics.accuracy)),
  ),
  load: () => import('./fit'),
};
