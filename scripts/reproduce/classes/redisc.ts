import { gat, gcn } from '../../../src/methods/node-classification/networks';
import { redisc } from '../../../src/methods/node-classification/redisc';
import { onlyOn } from '../../../src/tasks/node-classification/labels';
import { accuracy } from '../../../src/tasks/node-classification/scores';
import { scoresOn } from '../catalog-data';
import { atLeast, fitAndScore, onMean, type Experiment } from '../experiment';
import { coraAsUser, labelledGraph } from './data';

const SMALL_ATTENTION = { width: 32, heads: 4, dropout: 0, decay: 0, rate: 0.01 };

export const rediscExperiments: Experiment[] = [
  {
    protocol: 'Cora, public split; `paper` draws=4 warm=300 updates=1000',
    seeds: 3,
    targets: {
      accuracy: onMean(atLeast(0.81, 0.8227)),
      subgraphAccuracy: onMean(atLeast(0.615, 0.6393)),
      'subgraph gain over gcn': onMean(atLeast(0)),
    },
    async run(seed) {
      const ours = await scoresOn('cora', redisc, { draws: 4, warm: 300, updates: 1000 }, 'paper')(seed);
      const plain = await scoresOn('cora', gcn, {}, 'paper')(seed);
      return { ...ours, 'subgraph gain over gcn': ours.subgraphAccuracy - plain.subgraphAccuracy };
    },
  },
  {
    protocol:
      'Minesweeper, split 0; `paper` gat-sep 2 × 32, rate 0.01, no dropout, draws=2 warm=400 updates=1000',
    seeds: 1,
    targets: {
      accuracy: { published: 0.9455 },
      'gain over gat-sep': atLeast(0),
      'gain over uniform order': atLeast(0),
    },
    async run(seed) {
      const loaded = await labelledGraph('minesweeper');
      const brief = { layers: 2, draws: 2, pretraining: 200, warm: 400, updates: 1000, queue: 9, chains: 1 };
      const settings = { ...SMALL_ATTENTION, ...brief, backbone: 'gat-sep' };
      const { metrics, films } = await fitAndScore(redisc, loaded, { preset: 'paper', settings, seed });
      const plain = await scoresOn('minesweeper', gat, { ...SMALL_ATTENTION, separate: true, layers: 3 })(
        seed,
      );
      const uniform = films?.find(({ title }) => title.endsWith('uniform'))?.frames.at(-1)?.labels;
      const truth = onlyOn(loaded.data.labels, 'heldOut' in loaded.split ? loaded.split.heldOut : []);
      return {
        ...metrics,
        'gain over gat-sep': metrics.accuracy - plain.accuracy,
        'gain over uniform order': metrics.accuracy - (uniform ? accuracy(uniform, truth) : NaN),
      };
    },
  },
  {
    protocol: 'Citeseer, public split; quick',
    seeds: 3,
    targets: { accuracy: { published: 0.73 }, subgraphAccuracy: { published: 0.5281 } },
    run: scoresOn('citeseer', redisc),
  },
  coraAsUser(redisc),
];
