import { adamicAdar } from '../../../src/methods/link-prediction/adamic-adar';
import { gcgp } from '../../../src/methods/link-prediction/gcgp';
import { vgae } from '../../../src/methods/link-prediction/vgae';
import type { Settings } from '../../../src/methods/method';
import { meansOf, scoresOn } from '../catalog-data';
import { above, atLeast, onMean, type Experiment } from '../experiment';
import { usAirAsUser } from './data';

const SEEDS = 3;
const SHORTENED = { batch: 1024, rate: 0.01, steps: 1000 };

/** The rivals are trained on the same splits, and each lead is the difference in AUC. */
function onUsAir(
  name: string,
  depth: number,
  published: { auc: number; averagePrecision?: number },
): Experiment {
  const run = (settings: Settings): ReturnType<typeof scoresOn> =>
    scoresOn('usair', gcgp, { ...SHORTENED, depth, ...settings }, 'paper');
  const isAhead = onMean(above(0));
  return {
    protocol: `USAir, 90/10; ${name}, 1000 updates of 1024 pairs`,
    seeds: SEEDS,
    targets: {
      auc: onMean(atLeast(0.95, published.auc)),
      averagePrecision: { published: published.averagePrecision },
      surestHalfAuc: {},
      'lead over vgae': isAhead,
      'lead over λ = 0': isAhead,
    },
    async run(seed) {
      const ours = await run({})(seed);
      return {
        ...ours,
        'lead over vgae': ours.auc - (await scoresOn('usair', vgae)(seed)).auc,
        'lead over λ = 0': ours.auc - (await run({ convolve: false })(seed)).auc,
      };
    },
    baselines: baselinesOn('usair', SEEDS),
  };
}

function baselinesOn(id: string, seeds: number): Experiment['baselines'] {
  return meansOf('auc', seeds, { vgae: scoresOn(id, vgae), 'adamic-adar': scoresOn(id, adamicAdar) });
}

function recorded(id: string, title: string, settings: Settings, published?: number): Experiment {
  return {
    protocol: `${title}; quick`,
    seeds: 1,
    targets: { auc: { published }, surestHalfAuc: {}, brier: {} },
    run: scoresOn(id, gcgp, settings),
    baselines: baselinesOn(id, 1),
  };
}

export const gcgpExperiments: Experiment[] = [
  onUsAir('Link-GP', 1, { auc: 0.9658, averagePrecision: 0.9728 }),
  onUsAir('Link-DGP-2', 2, { auc: 0.975 }),
  usAirAsUser(gcgp),
  recorded('usair', 'USAir, 90/10; Link-DGP-4', { depth: 4 }, 0.9737),
  recorded('usair', 'USAir, 90/10; Link-DGP-4 without skips', { depth: 4, skip: false }),
  recorded('yeast', 'Yeast, 90/10; Link-GP', {}, 0.9709),
  recorded('cora', 'Cora links, 90/10; Link-GP', {}, 0.8937),
  recorded('power', 'Power, 90/10; Link-GP', {}, 0.8331),
];
