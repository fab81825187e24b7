import { bvgae } from '../../../src/methods/link-prediction/bvgae';
import { vgae } from '../../../src/methods/link-prediction/vgae';
import { scoresOn } from '../catalog-data';
import { atLeast, onMean, type Experiment } from '../experiment';
import { usAirAsUser } from './data';

function besideVgae(
  id: string,
  title: string,
  seeds: number,
  published: [vgae: number, bvgae: number],
): Experiment {
  return {
    protocol: `${title} links, 85/5/10`,
    seeds,
    targets: {
      auc: { published: published[1] },
      vgaeAuc: { published: published[0] },
      gain: onMean(atLeast(-0.005, Number((published[1] - published[0]).toFixed(3)))),
    },
    async run(seed) {
      const [{ auc }, { auc: vgaeAuc }] = [
        await scoresOn(id, bvgae, {}, 'paper')(seed),
        await scoresOn(id, vgae, {}, 'paper')(seed),
      ];
      return { auc, vgaeAuc, gain: auc - vgaeAuc };
    },
  };
}

export const bvgaeExperiments: Experiment[] = [
  besideVgae('cora', 'Cora', 10, [0.918, 0.922]),
  besideVgae('citeseer', 'Citeseer', 5, [0.907, 0.912]),
  usAirAsUser(bvgae),
];
