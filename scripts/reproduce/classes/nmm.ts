import type { Settings } from '../../../src/methods/method';
import { gcn } from '../../../src/methods/node-classification/networks';
import { nmm } from '../../../src/methods/node-classification/nmm';
import { scoredLabels } from '../../../src/tasks/node-classification/assess';
import { pairLogLikelihood } from '../../../src/tasks/node-classification/scores';
import { splitLabels } from '../../../src/tasks/node-classification/split';
import { scoresOn } from '../catalog-data';
import { above, atLeast, fitAndScore, onMean, type Experiment } from '../experiment';
import { coraAsUser, labelledGraph } from './data';

const decodings: Experiment = {
  protocol: 'Cora, public split; GCN backbone, marginal decoding',
  seeds: 5,
  targets: {
    accuracy: onMean(atLeast(0.81, 0.843)),
    overGcn: onMean(atLeast(-0.005, 0.03)),
    greedyAccuracy: { published: 0.843 },
  },
  async run(seed) {
    const { accuracy } = await scoresOn('cora', nmm, { decoding: 'marginal' }, 'paper')(seed);
    const greedy = await scoresOn('cora', nmm, {}, 'paper')(seed);
    const plain = await scoresOn('cora', gcn, {}, 'paper')(seed);
    return { accuracy, overGcn: accuracy - plain.accuracy, greedyAccuracy: greedy.accuracy };
  },
};

function publicSplit(
  data: 'Cora' | 'Citeseer',
  backbone: string,
  published: number,
  seeds: number,
): Experiment {
  return {
    protocol: `${data}, public split; ${backbone.toUpperCase()} backbone, greedy decoding`,
    seeds,
    targets: { accuracy: { published } },
    run: scoresOn(data.toLowerCase(), nmm, { backbone }, 'paper'),
  };
}

const pairs: Experiment = {
  protocol: 'Cora, pairs, 20% of the labels train; GCN backbone, decay 5e-5, kept by likelihood',
  seeds: 5,
  targets: {
    pairLogLikelihood: onMean(atLeast(-1.15, -1.04)),
    overGcn: onMean(above(0)),
    overOwnMarginals: onMean(above(0)),
  },
  async run(seed) {
    const loaded = await labelledGraph('cora');
    const protocol = 'share-20';
    const settings: Settings = { protocol, decay: 5e-5, criterion: 'likelihood' };
    const { metrics, probabilities } = await fitAndScore(nmm, loaded, { preset: 'paper', settings, seed });
    const plain = await scoresOn('cora', gcn, { protocol }, 'paper')(seed);
    const truth = scoredLabels(
      loaded.data,
      splitLabels(loaded.data, { split: loaded.split, seed, protocol }),
    );
    const joint = metrics.pairLogLikelihood;
    return {
      pairLogLikelihood: joint,
      overGcn: joint - plain.pairLogLikelihood,
      overOwnMarginals: joint - pairLogLikelihood(loaded.data.graph, { probabilities }, truth),
    };
  },
};

function ising(family: 'free' | 'cnn'): Experiment {
  return {
    protocol: `Ising model, 16 × 16, J = 0.4, a random field for each seed; ${family} α and L`,
    seeds: 3,
    targets: {
      belowMeanField: family === 'free' ? above(0) : {},
      klBound: {},
      meanFieldKl: {},
    },
    async run(seed) {
      const { isingBound, isingMeanField, isingExact } = await scoresOn(
        'communities',
        nmm,
        { ising: family, epochs: 1 },
        'paper',
      )(seed);
      return {
        belowMeanField: isingMeanField - isingBound,
        klBound: isingBound - isingExact,
        meanFieldKl: isingMeanField - isingExact,
      };
    },
  };
}

export const nmmExperiments: Experiment[] = [
  decodings,
  pairs,
  ising('free'),
  ising('cnn'),
  coraAsUser(nmm),
  publicSplit('Cora', 'appnp', 0.859, 3),
  publicSplit('Cora', 'gat', 0.844, 2),
  publicSplit('Citeseer', 'gcn', 0.72, 3),
  {
    protocol: 'Minesweeper; quick',
    seeds: 1,
    targets: { auc: {} },
    run: scoresOn('minesweeper', nmm),
    baselines: async () => ({ gcn: (await scoresOn('minesweeper', gcn)(0)).auc }),
  },
];
