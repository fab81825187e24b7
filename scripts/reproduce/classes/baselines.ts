import type { Method, Settings } from '../../../src/methods/method';
import { labelSpreading } from '../../../src/methods/node-classification/label-spreading';
import { appnp, gat, gcn, graphsage, mlp } from '../../../src/methods/node-classification/networks';
import type { NodeClassification } from '../../../src/tasks/node-classification/types';
import { scoresOn } from '../catalog-data';
import { atLeast, between, near, onMean, type Experiment, type Target } from '../experiment';
import { coraAsUser } from './data';

function onCora(method: Method<NodeClassification>, accuracy: Target, settings: Settings = {}): Experiment {
  return {
    protocol: `Cora, public split${settings.aggregator ? '; the gcn aggregator' : ''}`,
    seeds: 5,
    targets: { accuracy: onMean(accuracy), subgraphAccuracy: {} },
    run: scoresOn('cora', method, settings, 'paper'),
  };
}

export const classBaselineExperiments: Record<string, Experiment[]> = {
  gcn: [
    onCora(gcn, atLeast(0.8, 0.815)),
    {
      protocol: 'Citeseer, public split',
      seeds: 5,
      targets: { accuracy: { published: 0.703 }, subgraphAccuracy: { published: 0.498 } },
      run: scoresOn('citeseer', gcn, {}, 'paper'),
    },
    coraAsUser(gcn),
  ],
  gat: [onCora(gat, atLeast(0.815, 0.83)), coraAsUser(gat)],
  graphsage: [onCora(graphsage, atLeast(0.79), { aggregator: 'gcn' })],
  appnp: [onCora(appnp, atLeast(0.82, 0.841))],
  mlp: [onCora(mlp, { ...between(0.52, 0.61), published: 0.551 })],
  'label-spreading': [{ ...onCora(labelSpreading, near(0.005, 0.71)), seeds: 1 }],
};
