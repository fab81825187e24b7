import { momentsOf } from '../../../src/data/statistics';
import type { Settings } from '../../../src/methods/method';
import { gdc } from '../../../src/methods/node-classification/gdc';
import { pavpu } from '../../../src/methods/node-classification/gdc/measures';
import { scoredLabels } from '../../../src/tasks/node-classification/assess';
import { splitLabels } from '../../../src/tasks/node-classification/split';
import { evenlySpaced } from '../../../src/tasks/pictures';
import { scoresOn } from '../catalog-data';
import { atLeast, fitAndScore, onMean, type Experiment, type Figures } from '../experiment';
import { coraAsUser, labelledGraph } from './data';

const SHORTENED = { epochs: 400, epochsPerCheck: 5 };

/** PAvPU is the mean over the upper half of the thresholds, which is what the paper plots. */
async function scores(data: string, settings: Settings, seed: number): Promise<Figures> {
  const loaded = await labelledGraph(data);
  const result = await fitAndScore(gdc, loaded, {
    preset: 'paper',
    settings: { ...SHORTENED, ...settings },
    seed,
  });
  const truth = scoredLabels(loaded.data, splitLabels(loaded.data, { split: loaded.split, seed }));
  return { ...result.metrics, pavpu: momentsOf(pavpu(result, truth, evenlySpaced(0.5, 1, 11))).mean };
}

async function besideDropout(settings: Settings, seed: number): Promise<Figures> {
  const own = await scores('cora', settings, seed);
  const other = await scores('cora', { ...settings, regulariser: 'dropout' }, seed);
  return {
    ...own,
    dropoutAccuracy: other.accuracy,
    overDropout: own.accuracy - other.accuracy,
    dropoutPavpu: other.pavpu,
  };
}

export const gdcExperiments: Experiment[] = [
  {
    protocol: 'Cora, public split; 4 layers, concrete, 400 epochs',
    seeds: 3,
    targets: {
      accuracy: onMean(atLeast(0.8, 0.822)),
      overDropout: onMean(atLeast(-0.01, 0.0396)),
      pavpu: {},
      dropoutPavpu: {},
    },
    run: (seed) => besideDropout({}, seed),
  },
  coraAsUser(gdc),
  {
    protocol: 'Cora, public split; 4 layers, ARM, 400 epochs',
    seeds: 1,
    targets: { accuracy: { published: 0.8246 }, pavpu: {} },
    run: (seed) => scores('cora', { estimator: 'arm' }, seed),
  },
  {
    protocol: 'Cora, public split; 8 layers, concrete, 400 epochs, 5 passes in validation',
    seeds: 1,
    targets: { accuracy: {}, dropoutAccuracy: { published: 0.695 } },
    run: (seed) => besideDropout({ layers: 8, checkPasses: 5 }, seed),
  },
  {
    protocol:
      'Cora, public split; 8 layers, concrete, 400 epochs, 5 passes in validation, normalised after masking',
    seeds: 1,
    targets: { accuracy: {} },
    run: (seed) => scores('cora', { layers: 8, checkPasses: 5, renormalise: true }, seed),
  },
  {
    protocol: 'Cora, public split; 8 layers; quick',
    seeds: 1,
    targets: { accuracy: {} },
    run: scoresOn('cora', gdc, { layers: 8 }),
    baselines: async () => ({
      dropout: (await scoresOn('cora', gdc, { layers: 8, regulariser: 'dropout' })(0)).accuracy,
    }),
  },
  {
    protocol: 'Citeseer, public split; 4 layers, concrete, 400 epochs',
    seeds: 1,
    targets: { accuracy: { published: 0.7 }, pavpu: {} },
    run: (seed) => scores('citeseer', { decay: 0.01, warmUp: 40 }, seed),
  },
  { protocol: 'Minesweeper; quick', seeds: 1, targets: { auc: {} }, run: scoresOn('minesweeper', gdc) },
];
