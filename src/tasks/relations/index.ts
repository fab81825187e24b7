import { counted } from '../../data/errors';
import { edgeCount } from '../../data/graph';
import { assertSameNames } from '../../data/network/saved-nodes';
import type { TwoViews } from '../../data/views/two-views';
import type { View } from '../../data/views/view';
import { assertNoTarget } from '../check-target';
import type { Task, TaskInputs } from '../task';
import { disturbSamples } from './split';
import type { Relations } from './types';

const samplesOf = ({ sampleNames, sampleCount }: View): string[] =>
  sampleNames ?? Array.from({ length: sampleCount }, (_, row) => `row ${row + 1}`);

async function read(inputs: TaskInputs, layout?: Relations['layout']): Promise<TwoViews> {
  assertNoTarget('relations', inputs, 'every column of numbers is a feature');
  const data = await (await import('../../data/views/two-views')).readTwoViews(inputs);
  layout?.samples.forEach((saved, v) =>
    assertSameNames(
      data.views[v].name,
      samplesOf(data.views[v]),
      saved,
      'samples',
      'The model has weights for each sample',
    ),
  );
  return data;
}

function describeView({ features, sampleCount, graph }: View): string {
  return `${counted(features.length, 'feature')} of ${counted(sampleCount, 'sample')} with ${graph ? counted(edgeCount(graph), 'edge') : 'no graph'}`;
}

function describe({ views, shared, links }: TwoViews): string {
  const known = links ? `; ${counted(links.source.length, 'known link')}` : '';
  return `${views.map(describeView).join(', and ')}; ${counted(shared.source.length, 'paired sample')}${known}`;
}

export const relations: Task<Relations> = {
  id: 'relations',
  title: 'Relate the features of two tables',
  baselines: ['bayrel', 'spearman'],
  yardstick: 'spearman',
  roles: { required: ['view1', 'view2'], optional: ['edges1', 'edges2', 'links', 'rivals'] },
  usualSplit: () => ({ share: 0 }),
  isWithoutTarget: true,
  read,
  layoutOf: ({ views }) => ({ target: [], controls: [], samples: views.map(samplesOf) }),
  describe,
  split: disturbSamples,
  problem: (_data, { views, shared }) => ({ views, shared }),
  assess: async (...given) => (await import('./assess')).assess(...given),
  sample: async () => undefined,
};
