import { counted } from '../../data/errors';
import { edgeCount } from '../../data/graph';
import type { LinkedNodes } from '../../data/network/linked-nodes';
import { savedNodesOf } from '../../data/network/saved-nodes';
import { assertNoTarget } from '../check-target';
import type { Task, TaskInputs } from '../task';
import { splitLinks } from './split';
import type { LinkPrediction } from './types';

async function read(inputs: TaskInputs, layout?: LinkPrediction['layout']): Promise<LinkedNodes> {
  assertNoTarget('link-prediction', inputs, 'it predicts edges, and every column of the nodes is a feature');
  return (await import('../../data/network/linked-nodes')).readLinkedNodes(inputs, layout);
}

function describe({ graph, features, pairs }: LinkedNodes): string {
  const asked = pairs ? `, ${counted(pairs.source.length, 'pair')} to score` : '';
  return `${counted(graph.size, 'node')}, ${counted(edgeCount(graph), 'edge')}, ${counted(features.names.length, 'feature')}${asked}`;
}

export const linkPrediction: Task<LinkPrediction> = {
  id: 'link-prediction',
  title: 'Find missing links',
  baselines: ['vgae', 'adamic-adar'],
  yardstick: 'adamic-adar',
  roles: { required: ['edges'], optional: ['nodes', 'pairs'] },
  isWithoutTarget: true,
  read,
  layoutOf: (data, isTransductive) => ({
    target: [],
    controls: [],
    strangers: data.strangers,
    ...savedNodesOf(data, isTransductive),
  }),
  claims: async (inputs) => (await import('../../data/network/linked-nodes')).onlyListsNodes(inputs),
  describe,
  split: splitLinks,
  problem: ({ features }, { training, validation }) => ({ graph: training, features, validation }),
  assess: async (...given) => (await import('./assess')).assess(...given),
  sample: async () => undefined,
};
