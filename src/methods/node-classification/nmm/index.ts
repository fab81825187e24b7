import { z } from 'zod';
import { nodeClassification } from '../../../tasks/node-classification';
import type { NodeClassification } from '../../../tasks/node-classification/types';
import type { Method } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { decay, dropoutShare, epochs, rate, width } from '../../network-settings';
import { protocol } from '../protocol';

const settings = z.strictObject({
  backbone: choice(['gcn', 'gat', 'appnp'], {
    title: 'Backbone',
    main: true,
    description: 'The kind of the two networks that give α and L.',
  }),
  decoding: choice(['marginal', 'greedy'], {
    title: 'Decoding',
    main: true,
    description: 'Each node’s most probable class, or one node after another, each given those before it.',
  }),
  selfBias: real(0, 20, 0, {
    title: 'Bias to itself',
    symbol: 'γ',
    main: true,
    description: 'Raises the chance that a node borrows from itself. At 20 the labels are independent.',
  }),
  width: width(64),
  embedding: integer(1, 256, 32, {
    title: 'Attention units',
    symbol: 'H',
    description: 'The length of the vectors whose cosines give L.',
  }),
  activation: choice(['square', 'softplus'], {
    title: 'Activation',
    description: 'α is 1 plus this function of the network’s output.',
  }),
  epochs: epochs(200),
  sweeps: integer(2, 64, 4, {
    title: 'Sweeps in training',
    description: 'Draws of the lenders for each update.',
  }),
  predictionSweeps: integer(1, 256, 32, {
    title: 'Sweeps in prediction',
    symbol: 'M',
    description: 'Draws of the known labels’ lenders, over which a prediction averages.',
  }),
  dropout: dropoutShare(0.5),
  rate: rate(0.05),
  decay: decay(5e-5),
  patience: integer(5, 100_000, 100, {
    title: 'Patience',
    description: 'Epochs to wait for a better validation.',
  }),
  criterion: choice(['likelihood', 'accuracy'], {
    title: 'Keep the best by',
    description: 'The validation score that chooses the epoch.',
  }),
  scaleRows: flag(true, {
    title: 'Scale counts',
    description: 'A node’s indicators and counts then sum to 1.',
  }),
  ising: choice(['none', 'free', 'cnn'], {
    title: 'Ising experiment',
    main: true,
    description:
      'Afterwards, fit a mixture to an Ising model on a grid: with free α and L, or with two CNNs.',
  }),
  isingSide: integer(2, 64, 16, {
    title: 'Side of the grid',
    description: 'Up to 16, the exact answer is shown too.',
  }),
  isingCoupling: real(0, 2, 0.4, {
    title: 'Coupling',
    symbol: 'J',
    description: 'How strongly neighbouring spins agree.',
  }),
  isingField: real(0, 5, 0.3, {
    title: 'Field',
    description: 'The standard deviation of the random field on each spin.',
  }),
  isingReach: integer(1, 3, 3, {
    title: 'Reach',
    description: 'A spin borrows from so many cells in each direction; 3 is a window of 7 by 7.',
  }),
  isingEpochs: integer(1, 100_000, 400, {
    title: 'Ising epochs',
    description: 'Updates of the Ising experiment.',
  }),
  isingSweeps: integer(2, 256, 16, {
    title: 'Ising draws',
    description: 'Draws of the grid for each update.',
  }),
  protocol,
});

export type NmmSettings = z.infer<typeof settings>;

const PAPER_SIZES = {
  gcn: { width: 16, embedding: 64 },
  gat: { width: 128, embedding: 32 },
  appnp: { width: 64, embedding: 32 },
};

const ACCURACIES = [
  ['gcn', 0.843, 0.72],
  ['gat', 0.844, 0.73],
  ['appnp', 0.859, 0.726],
] as const;

export const nmm: Method<NodeClassification, NmmSettings> = {
  id: 'nmm',
  task: nodeClassification,
  title: 'Neighbour mixture model',
  paper: 'Liu, Hughes and Liu, “Modeling Graph Node Correlations with Neighbor Mixture Models”, 2021',
  settings,
  paperPreset: ({ backbone = 'gcn' }) => ({
    backbone,
    ...PAPER_SIZES[backbone],
    decoding: 'greedy',
    decay: 5e-4,
    criterion: 'accuracy',
    isingEpochs: 1000,
  }),
  published: ACCURACIES.flatMap(([backbone, ...accuracies]) =>
    ['cora', 'citeseer'].map((data, i) => ({
      data,
      settings: { backbone, ...PAPER_SIZES[backbone], protocol: 'usual' as const },
      metrics: { accuracy: accuracies[i] },
    })),
  ),
  load: () => import('./fit'),
};
