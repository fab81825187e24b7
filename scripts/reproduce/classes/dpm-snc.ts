import { dpmSnc } from '../../../src/methods/node-classification/dpm-snc';
import { LADDER } from '../../../src/methods/node-classification/dpm-snc/ladder';
import { gcn } from '../../../src/methods/node-classification/networks';
import { scoresOn } from '../catalog-data';
import { above, atLeast, atMost, onMean, type Experiment, type Figures } from '../experiment';
import { coraAsUser } from './data';

const SHORT_CORA = { draws: 4, warmUp: 700, steps: 1500, refill: 2, buffer: 20 };

function besideGcn(id: string, settings: Parameters<typeof scoresOn>[2]): Experiment['run'] {
  return async (seed): Promise<Figures> => {
    const ours = await scoresOn(id, dpmSnc, settings, 'paper')(seed);
    const plain = await scoresOn(id, gcn, {}, 'paper')(seed);
    return {
      ...ours,
      gcnAccuracy: plain.accuracy,
      subgraphGainOverGcn: ours.subgraphAccuracy - plain.subgraphAccuracy,
    };
  };
}

const PUBLISHED_EDGE_ERRORS = { copy: 0.0011, components: 0.0724, 'shortest-path': 0.0138 };

export const dpmSncExperiments: Experiment[] = [
  {
    protocol: 'Cora, public split; 1,500 steps with B = 4, a warm-up of 700 and a buffer of 20',
    seeds: 3,
    targets: {
      accuracy: onMean(atLeast(0.815, 0.832)),
      subgraphAccuracy: onMean(atLeast(0.61, 0.631)),
      subgraphGainOverGcn: onMean(above(0, 0.038)),
      gcnAccuracy: { published: 0.814 },
    },
    run: besideGcn('cora', SHORT_CORA),
  },
  {
    protocol: 'Scattered ladder; the paper’s settings for 3,000 of its 30,000 steps',
    seeds: 3,
    targets: {
      accuracy: onMean(atLeast(0.85, 0.985)),
      gcnAccuracy: onMean(atMost(0.55, 0.501)),
    },
    run: besideGcn('ladder', { ...LADDER, steps: 3000 }),
  },
  {
    protocol: 'Citeseer, public split; quick',
    seeds: 1,
    targets: { accuracy: { published: 0.744 }, subgraphAccuracy: { published: 0.536 } },
    run: scoresOn('citeseer', dpmSnc),
  },
  ...Object.entries(PUBLISHED_EDGE_ERRORS).map(([edgeTask, published]): Experiment => ({
    protocol: `Edge targets on ten nodes, ${edgeTask}; quick`,
    seeds: 1,
    targets: { edgeMse: { published }, edgeMseOfConstant: {} },
    run: scoresOn('communities', dpmSnc, { steps: 10, pretraining: 5, edgeTask }),
  })),
  coraAsUser(dpmSnc),
];
