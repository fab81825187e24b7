// The five plain networks differ only in their layers and their defaults.
import { z } from 'zod';
import { nodeClassification } from '../../../tasks/node-classification';
import type { NodeClassification } from '../../../tasks/node-classification/types';
import type { Method, Settings } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { decay, dropoutShare, epochs, rate, width } from '../../network-settings';
import { protocol } from '../protocol';
import type { PlainNetwork } from '../plain-network';

const USUAL = { width: 64, dropout: 0.5, rate: 0.01, decay: 5e-4, epochs: 200 };

export type NetworkSettings = typeof USUAL & { layers: number; patience: number; scaleRows: boolean };

interface Recipe<Own extends Settings> extends Pick<Method, 'id' | 'title' | 'paper'> {
  defaults?: Partial<typeof USUAL>;
  own: { [Name in keyof Own]: z.ZodType<Own[Name]> };
  layers: (own: Own) => Pick<PlainNetwork, 'kind' | 'decays' | 'heads' | 'spreading'>;
  paperPreset?: Partial<NetworkSettings>;
  /** Test accuracy on the public splits. */
  accuracies?: Record<string, number>;
}

function network<Own extends Settings>(
  recipe: Recipe<Own>,
): Method<NodeClassification, NetworkSettings & Own> {
  const { id, title, paper, own, layers, paperPreset, accuracies = {} } = recipe;
  const defaults = { ...USUAL, ...recipe.defaults };
  const settings = z.strictObject({
    ...own,
    layers: integer(1, 16, 2, { title: 'Layers', main: true, description: 'With the output layer.' }),
    width: width(defaults.width),
    epochs: epochs(defaults.epochs),
    dropout: dropoutShare(defaults.dropout),
    rate: rate(defaults.rate),
    decay: decay(defaults.decay),
    patience: integer(5, 100_000, 100, {
      title: 'Patience',
      description: 'It stops after so many epochs without a better validation.',
    }),
    scaleRows: flag(true, {
      title: 'Scale counts',
      description: 'Each node’s indicators and counts are scaled to sum to 1.',
    }),
    protocol,
  });
  type Chosen = NetworkSettings & Own;
  return {
    id,
    task: nodeClassification,
    title,
    paper,
    settings: settings as unknown as Method<NodeClassification, Chosen>['settings'],
    paperPreset: () => ({ ...paperPreset }) as Partial<Chosen>,
    published: Object.entries(accuracies).map(([data, accuracy]) => ({
      data,
      settings: { ...paperPreset, layers: 2, protocol: 'usual' } as unknown as Partial<Chosen>,
      metrics: { accuracy },
    })),
    load: async () => (await import('./fit')).implementation<Chosen>(id, layers),
  };
}

export const gcn = network({
  id: 'gcn',
  title: 'GCN',
  paper: 'Kipf and Welling, “Semi-Supervised Classification with Graph Convolutional Networks”, ICLR 2017',
  paperPreset: { width: 16 },
  own: {},
  layers: () => ({ kind: 'gcn', decays: 'first' }),
  accuracies: { cora: 0.815, citeseer: 0.703 },
});

export const gat = network({
  id: 'gat',
  title: 'GAT',
  paper: 'Veličković et al., “Graph Attention Networks”, ICLR 2018',
  defaults: { dropout: 0.6, epochs: 300 },
  paperPreset: { rate: 0.005, epochs: 1500 },
  own: {
    separate: flag(false, {
      title: 'Keep a node apart',
      main: true,
      description:
        'GAT-sep: a node’s own vector is not mixed with its neighbours’. Use it where neighbours tend to differ.',
    }),
    heads: integer(1, 16, 8, { title: 'Heads', description: 'They share the hidden units.' }),
  },
  layers: ({ separate, heads }) => ({ kind: separate ? 'gat-sep' : 'gat', heads, decays: 'all' }),
  accuracies: { cora: 0.83, citeseer: 0.725 },
});

export const graphsage = network({
  id: 'graphsage',
  title: 'GraphSAGE',
  paper: 'Hamilton, Ying and Leskovec, “Inductive Representation Learning on Large Graphs”, NeurIPS 2017',
  paperPreset: { width: 16 },
  own: {
    aggregator: choice(['mean', 'gcn'], {
      title: 'Aggregator',
      main: true,
      description: 'Separate weights for a node and its neighbours’ mean, or one for the mean of both.',
    }),
  },
  layers: ({ aggregator }) => ({ kind: `sage-${aggregator}`, decays: 'all' }),
});

export const appnp = network({
  id: 'appnp',
  title: 'APPNP',
  paper: 'Gasteiger, Bojchevski and Günnemann, “Predict then Propagate”, ICLR 2019',
  paperPreset: { epochs: 1000 },
  own: {
    steps: integer(1, 100, 10, {
      title: 'Propagation steps',
      symbol: 'K',
      description: 'How far a prediction spreads.',
    }),
    teleport: real(0, 1, 0.1, {
      title: 'Teleport',
      symbol: 'α',
      main: true,
      description: 'The weight of a node’s own prediction in each step.',
    }),
  },
  layers: ({ steps, teleport }) => ({ kind: 'dense', spreading: { steps, teleport }, decays: 'all' }),
  accuracies: { cora: 0.841, citeseer: 0.717 },
});

export const mlp = network({
  id: 'mlp',
  title: 'MLP',
  paper: 'A network on the features alone, as in Veličković et al., “Graph Attention Networks”, ICLR 2018',
  paperPreset: { width: 16 },
  own: {},
  layers: () => ({ kind: 'dense', decays: 'first' }),
  accuracies: { cora: 0.551, citeseer: 0.465 },
});
