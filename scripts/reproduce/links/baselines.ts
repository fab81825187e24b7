import { adamicAdar } from '../../../src/methods/link-prediction/adamic-adar';
import { vgae } from '../../../src/methods/link-prediction/vgae';
import { scoresOn } from '../catalog-data';
import { atLeast, onMean, type Experiment } from '../experiment';
import { usAirAsUser } from './data';

export const linkBaselineExperiments: Record<string, Experiment[]> = {
  vgae: [
    {
      protocol: 'Cora links, 85/5/10',
      seeds: 3,
      targets: { auc: onMean(atLeast(0.9, 0.914)), averagePrecision: { published: 0.926 } },
      run: scoresOn('cora', vgae, {}, 'paper'),
    },
    usAirAsUser(vgae),
  ],
  'adamic-adar': [
    {
      protocol: 'USAir, 90/10',
      seeds: 10,
      targets: { auc: {}, averagePrecision: {} },
      run: scoresOn('usair', adamicAdar),
    },
  ],
};
