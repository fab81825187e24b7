import { z } from 'zod';
import { linkPrediction } from '../../../tasks/link-prediction';
import type { LinkPrediction } from '../../../tasks/link-prediction/types';
import type { Method } from '../../method';
import { rate } from '../../network-settings';
import { choice, flag, integer, real } from '../../settings';
import { protocol } from '../protocol';

const settings = z.strictObject({
  depth: integer(1, 4, 1, {
    title: 'Depth',
    symbol: 'L',
    main: true,
    description: 'One Link-GP, on top of L − 1 layers of Node-GPs.',
  }),
  skip: flag(true, {
    title: 'Skip connections',
    main: true,
    description:
      'A hidden layer’s units convolve 0, 1 or 2 times, a third of them each. Without it, all convolve twice.',
  }),
  convolve: flag(true, {
    title: 'Convolve',
    symbol: 'λ',
    main: true,
    description:
      'Learn how far to smooth over the graph. Without it λ stays at 0, and only the inputs count.',
  }),
  inputs: choice(['both', 'features', 'node2vec'], {
    title: 'Inputs',
    main: true,
    description: 'What the kernel compares. A graph without features always gets node2vec vectors.',
  }),
  steps: integer(1, 1_000_000, 400, { title: 'Steps', main: true, description: 'Updates, at most.' }),
  epochs: integer(1, 100_000, 1000, {
    title: 'Epochs',
    description: 'Passes over the training pairs, at most.',
  }),
  patience: integer(1, 100_000, 100, {
    title: 'Patience',
    description: 'Training stops after so many epochs without a better ELBO.',
  }),
  batch: integer(1, 8192, 512, { title: 'Batch', description: 'Pairs in each update.' }),
  rate: rate(0.05),
  inducing: integer(2, 1024, 64, {
    title: 'Inducing nodes',
    symbol: 'M',
    description: 'At most. There is one for every 8 nodes, and the inducing graph has twice as many edges.',
  }),
  hiddenInducing: integer(2, 1024, 48, {
    title: 'Inducing points of a hidden layer',
    description: 'At most. A layer’s work grows with their square.',
  }),
  units: integer(1, 64, 11, { title: 'Units in a group', description: 'A hidden layer has three groups.' }),
  lengthScale: real(0.05, 20, 1, {
    title: 'Starting lengthscale',
    symbol: 'l',
    description: 'As a multiple of the median distance between a layer’s inputs.',
  }),
  wholeUpTo: integer(0, 4096, 500, {
    title: 'Largest graph taken whole',
    description: 'With more nodes, prior variances come from sampled neighbourhoods.',
  }),
  neighbours: integer(1, 200, 4, {
    title: 'Sampled neighbours',
    description: 'For each node, one hop away.',
  }),
  secondNeighbours: integer(1, 200, 3, {
    title: 'Sampled second neighbours',
    description: 'For each node, two hops away.',
  }),
  samples: integer(1, 200, 50, {
    title: 'Samples',
    description: 'Draws of the hidden layers that a prediction averages.',
  }),
  components: integer(1, 4096, 64, {
    title: 'Features kept',
    description: 'More features than this are replaced by so many principal components.',
  }),
  dimensions: integer(1, 512, 32, {
    title: 'node2vec: size',
    description: 'The length of each node’s vector.',
  }),
  walks: integer(1, 100, 10, { title: 'node2vec: walks', description: 'From each node.' }),
  walkLength: integer(2, 200, 40, { title: 'node2vec: walk length', description: 'In nodes.' }),
  reach: integer(1, 50, 5, {
    title: 'node2vec: window',
    description: 'Nodes up to so many steps apart on a walk are each other’s context.',
  }),
  p: real(0.1, 10, 1, {
    title: 'node2vec: return',
    symbol: 'p',
    description: 'Above 1, a walk seldom steps back.',
  }),
  q: real(0.1, 10, 1, {
    title: 'node2vec: in-out',
    symbol: 'q',
    description: 'Above 1, a walk stays close to home.',
  }),
  injectNegatives: flag(false, {
    title: 'node2vec: walk on non-links too',
    description:
      'As in SEAL, the training non-links count as edges, so that the vectors do not give the labels away.',
  }),
  protocol,
});

export type GcgpSettings = z.infer<typeof settings>;

const DATA = ['usair', 'yeast', 'power', 'cora', 'citeseer'];
const AUCS = [
  [1, [0.9658, 0.9709, 0.8331, 0.8937, 0.6754]],
  [2, [0.975, 0.9756, 0.96, 0.9725, 0.9773]],
  [4, [0.9737, 0.9802, 0.9772, 0.9809, 0.9872]],
] as const;

export const gcgp: Method<LinkPrediction, GcgpSettings> = {
  id: 'gcgp',
  task: linkPrediction,
  title: 'Graph convolutional GP',
  paper:
    'Opolka and Liò, “Bayesian Link Prediction with Deep Graph Convolutional Gaussian Processes”, AISTATS 2022',
  settings,
  paperPreset: ({ depth = 4 }) => ({
    depth,
    inputs: 'features',
    steps: 1_000_000,
    batch: 128,
    rate: depth === 1 ? 0.001 : 0.01,
    inducing: 1024,
    hiddenInducing: 1024,
    neighbours: 20,
    secondNeighbours: 10,
    components: 4096,
    dimensions: 128,
    walkLength: 80,
    reach: 10,
  }),
  published: AUCS.flatMap(([depth, aucs]) =>
    aucs.map((auc, i) => ({
      data: DATA[i],
      settings: { depth, skip: true, convolve: true },
      metrics: { auc },
    })),
  ),
  load: () => import('./fit'),
};
