// The three Bayesian GCNs share a network and its training, and differ in their model of the graph.
import { z } from 'zod';
import { nodeClassification } from '../../../tasks/node-classification';
import type { NodeClassification } from '../../../tasks/node-classification/types';
import type { Method, Published } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { decay, dropoutShare, rate, width } from '../../network-settings';
import { protocol } from '../protocol';

const shared = z.strictObject({
  width: width(64),
  observedEpochs: integer(1, 100_000, 200, {
    title: 'Epochs on the observed graph',
    description: 'They give the plain GCN that graph inference starts from.',
  }),
  inferredEpochs: integer(1, 100_000, 100, {
    title: 'Epochs on inferred graphs',
    main: true,
    description: 'The same weights train on for so long.',
  }),
  samples: integer(1, 100_000, 59, {
    title: 'Samples',
    symbol: 'S',
    description: 'The predictions of so many last epochs are averaged.',
  }),
  monteCarloDropout: flag(false, {
    title: 'Dropout in prediction',
    description: 'Each sample drops units too, as the thesis says. The authors’ code does not.',
  }),
  biases: choice(['auto', 'on', 'off'], {
    title: 'Biases',
    description: 'The paper’s layers have none. With auto, they have them where the features are few.',
  }),
  dropout: dropoutShare(0.5),
  rate: rate(0.01),
  decay: decay(5e-4),
  attackTargets: integer(0, 1000, 0, {
    title: 'Nodes to attack',
    main: true,
    description: 'The attack test rewires each of so many nodes in turn, and trains again from the start.',
  }),
  attackRepeats: integer(1, 100, 1, {
    title: 'Attacks on each',
    description: 'The thesis attacks 40 nodes 5 times each.',
  }),
  protocol,
});

const blockModel = z.strictObject({
  memberships: choice(['hard', 'mixed'], {
    title: 'Memberships in a draw',
    main: true,
    description: 'A node links as its likeliest community does, or draws a community for each pair.',
  }),
  crossLink: real(1e-9, 0.5, 1e-4, {
    title: 'Chance of a link across',
    symbol: 'δ',
    description: 'Between two communities. It is held to a quarter of the graph’s density.',
  }),
  iterations: integer(1, 100_000, 200, {
    title: 'Iterations of a fit',
    symbol: 'N_b',
    description: 'A first run that sets the scales of the parameters takes five times as many.',
  }),
  epochsPerFit: integer(1, 100_000, 20, {
    title: 'Epochs between fits',
    description: 'Each fit starts from the network’s current classes.',
  }),
  batch: integer(2, 2000, 500, {
    title: 'Nodes in an iteration',
    symbol: 'n',
    description: 'So many are updated, against as many others.',
  }),
  ...shared.shape,
});

const learnedGraph = z.strictObject({
  density: real(0.1, 100, 10, {
    title: 'Density',
    main: true,
    description: 'The learned graph aims at so many times the observed mean degree.',
  }),
  embeddingEpochs: integer(1, 100_000, 200, {
    title: 'Epochs of the embedding',
    description: 'Of the variational auto-encoder whose distances the graph is learned from.',
  }),
  iterations: integer(50, 100_000, 500, {
    title: 'Iterations of the solver',
    description: 'Primal-dual steps on the edge weights.',
  }),
  ...shared.shape,
});

const copying = z.strictObject({
  copyChance: real(0, 1, 0.99, {
    title: 'Chance of copying',
    symbol: '1 − ε',
    main: true,
    description: 'That a node takes the neighbours of another in its class, in place of its own.',
  }),
  ...shared.shape,
});

export type BgcnSettings = z.infer<typeof shared>;
export type BlockModelSettings = z.infer<typeof blockModel>;
export type LearnedGraphSettings = z.infer<typeof learnedGraph>;
export type CopyingSettings = z.infer<typeof copying>;

const PAPER = { width: 16 };
const FIXED_SPLITS = ['first-5', 'first-10', 'usual'] as const;

/** From the accuracies with 5, 10 and 20 labels of each class. */
function onFixedSplits(accuracies: Record<string, number[]>): Published<BgcnSettings>[] {
  return Object.entries(accuracies).flatMap(([data, figures]) =>
    figures.map((accuracy, i) => ({
      data,
      settings: { ...PAPER, protocol: FIXED_SPLITS[i] },
      metrics: { accuracy },
    })),
  );
}

export const bgcnMmsbm: Method<NodeClassification, BlockModelSettings> = {
  id: 'bgcn-mmsbm',
  task: nodeClassification,
  title: 'Bayesian GCN, block model',
  paper:
    'Zhang, Pal, Coates and Üstebay, “Bayesian Graph Convolutional Neural Networks for Semi-Supervised Classification”, AAAI 2019',
  settings: blockModel,
  paperPreset: () => PAPER,
  published: onFixedSplits({ cora: [0.753, 0.766, 0.812], citeseer: [0.573, 0.708, 0.722] }),
  load: async () => (await import('./fit')).withBlockModel,
};

export const bgcnNp: Method<NodeClassification, LearnedGraphSettings> = {
  id: 'bgcn-np',
  task: nodeClassification,
  title: 'Bayesian GCN, learned graph',
  paper: 'Pal et al., “Non-Parametric Graph Learning for Bayesian Graph Neural Networks”, UAI 2020',
  settings: learnedGraph,
  paperPreset: () => PAPER,
  published: onFixedSplits({ cora: [0.76, 0.768, 0.803], citeseer: [0.59, 0.717, 0.726] }),
  load: async () => (await import('./fit')).withLearnedGraph,
};

export const bgcnCopy: Method<NodeClassification, CopyingSettings> = {
  id: 'bgcn-copy',
  task: nodeClassification,
  title: 'Bayesian GCN, node copying',
  paper:
    'Pal, Regol and Coates, “Bayesian Graph Convolutional Neural Networks using Node Copying”, ICML workshop 2019',
  settings: copying,
  paperPreset: () => PAPER,
  published: onFixedSplits({ cora: [0.751, 0.767, 0.814], citeseer: [0.614, 0.696, 0.719] }),
  load: async () => (await import('./fit')).withCopying,
};
