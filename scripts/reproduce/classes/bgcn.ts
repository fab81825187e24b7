import type { Method } from '../../../src/methods/method';
import { bgcnCopy, bgcnMmsbm, bgcnNp } from '../../../src/methods/node-classification/bgcn';
import { gcn } from '../../../src/methods/node-classification/networks';
import type { NodeClassification } from '../../../src/tasks/node-classification/types';
import { scoresOn } from '../catalog-data';
import { atLeast, between, onMean, type Experiment } from '../experiment';
import { coraAsUser } from './data';

/** Each seed is paired with the GCN of that seed. */
function besideGcn(method: Method<NodeClassification>, data: string, protocol: string): Experiment['run'] {
  return async (seed) => {
    const { accuracy } = await scoresOn(data, method, { protocol }, 'paper')(seed);
    const plain = await scoresOn(data, gcn, { protocol }, 'paper')(seed);
    return { accuracy, gcnAccuracy: plain.accuracy, gain: accuracy - plain.accuracy };
  };
}

function experimentsOf(
  method: Method<NodeClassification>,
  { least, citeseer, cora }: Record<'least' | 'citeseer' | 'cora', number>,
): Experiment[] {
  return [
    {
      protocol: 'Citeseer, the first 10 labels of each class',
      seeds: 5,
      targets: {
        accuracy: onMean(atLeast(least, citeseer)),
        gcnAccuracy: onMean({ ...between(0.64, 0.675), published: 0.658 }),
        gain: onMean(atLeast(0.025)),
      },
      run: besideGcn(method, 'citeseer', 'first-10'),
    },
    {
      protocol: 'Cora, 5 labels of each class drawn anew for each seed',
      seeds: 5,
      targets: { accuracy: { published: cora }, gcnAccuracy: { published: 0.7 }, gain: {} },
      run: besideGcn(method, 'cora', 'random-5'),
    },
    coraAsUser(method),
  ];
}

const attackOn = (attackTargets: number, memberships = 'hard'): Experiment => ({
  protocol: `Citeseer, public split; an attack on each of ${attackTargets} validation nodes${memberships === 'mixed' ? '; mixed memberships' : ''}`,
  seeds: 1,
  targets: {
    marginBeforeAttack: { published: 0.507 },
    marginAfterAttack: { published: 0.335 },
    gcnMarginBeforeAttack: { published: 0.448 },
    gcnMarginAfterAttack: { published: 0.014 },
    accuracyAfterAttack: { published: 0.665 },
    gcnAccuracyAfterAttack: { published: 0.43 },
    marginOverGcn: atLeast(0),
  },
  async run(seed) {
    const figures = await scoresOn('citeseer', bgcnMmsbm, { attackTargets, memberships }, 'paper')(seed);
    return { ...figures, marginOverGcn: figures.marginAfterAttack - figures.gcnMarginAfterAttack };
  },
});

export const bgcnExperiments: Record<string, Experiment[]> = {
  'bgcn-mmsbm': [
    ...experimentsOf(bgcnMmsbm, { least: 0.685, citeseer: 0.708, cora: 0.746 }),
    attackOn(10),
    attackOn(40),
    attackOn(40, 'mixed'),
  ],
  'bgcn-np': experimentsOf(bgcnNp, { least: 0.69, citeseer: 0.717, cora: 0.742 }),
  'bgcn-copy': experimentsOf(bgcnCopy, { least: 0.685, citeseer: 0.696, cora: 0.738 }),
};
