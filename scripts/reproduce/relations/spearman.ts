import { spearman } from '../../../src/methods/relations/spearman';
import { scoresOn } from '../catalog-data';
import { near, type Experiment } from '../experiment';

export const spearmanExperiments: Experiment[] = [
  {
    protocol: 'Cystic fibrosis; signed',
    seeds: 1,
    targets: { positiveAccuracy: near(0.001, 0.2641), chanceAccuracy: {} },
    run: scoresOn('cystic-fibrosis', spearman, { sign: 'signed' }),
  },
  {
    protocol: 'Cystic fibrosis; absolute',
    seeds: 1,
    targets: { positiveAccuracy: {}, chanceAccuracy: {} },
    run: scoresOn('cystic-fibrosis', spearman),
  },
];
