import { counted, InputError } from '../../data/errors';
import { edgeCount } from '../../data/graph';
import type { LabelledNodes } from '../../data/network/labelled-nodes';
import { savedNodesOf } from '../../data/network/saved-nodes';
import type { Task, TaskInputs } from '../task';
import { splitLabels } from './split';
import type { NodeClassification } from './types';

async function read(inputs: TaskInputs, layout?: NodeClassification['layout']): Promise<LabelledNodes> {
  const { files, target, controls } = inputs;
  const { name } = files.nodes ?? files.edges;
  if (target.length > 1)
    throw new InputError(`${name}: node-classification predicts one column, not ${target.length}`);
  if (controls.length > 0)
    throw new InputError(`${name}: node-classification has no controls; every other column is a feature`);
  const { readLabelledNodes, readNodesFor } = await import('../../data/network/labelled-nodes');
  return layout ? readNodesFor(inputs, target[0], layout) : readLabelledNodes(inputs, target[0]);
}

function describe({ graph, classes, labels, features }: LabelledNodes): string {
  const empty = labels.filter((label) => label < 0).length;
  return `${counted(graph.size, 'node')}, ${counted(edgeCount(graph), 'edge')}, ${counted(features.names.length, 'feature')}, ${classes.length} classes, ${counted(empty, 'empty label')}`;
}

export const nodeClassification: Task<NodeClassification> = {
  id: 'node-classification',
  title: 'Label the nodes of a network',
  baselines: ['gcn', 'gat', 'graphsage', 'appnp', 'mlp', 'label-spreading'],
  yardstick: 'label-spreading',
  roles: { required: ['edges', 'nodes'], optional: [] },
  read,
  layoutOf: (data, isTransductive) => ({
    target: [data.target],
    controls: [],
    classes: data.classes,
    ...savedNodesOf(data, isTransductive),
  }),
  claims: async (inputs) =>
    (await import('../../data/network/labelled-nodes')).asksForClasses(inputs, inputs.target[0]),
  describe,
  split: splitLabels,
  problem: ({ graph, features, classes }, { known, validation }) => ({
    graph,
    features,
    classes,
    known,
    validation,
  }),
  assess: async (...given) => (await import('./assess')).assess(...given),
  async sample({ ids, classes }, model, count) {
    const draws = await model.sample?.(count);
    const values = draws?.map((labels) => Float64Array.from(labels));
    return values && { samples: { shape: [count, ids.length], values }, id: ids, class: classes };
  },
};
