import { z } from 'zod';
import { nodeClassification } from '../../../tasks/node-classification';
import type { NodeClassification } from '../../../tasks/node-classification/types';
import type { Method } from '../../method';
import { choice, integer, real } from '../../settings';
import { decay, dropoutShare, rate, width } from '../../network-settings';
import { protocol } from '../protocol';

export const ORDERS = ['labelled-first', 'uniform', 'confident-first'] as const;

const temperature = (quick: number, title: string, description: string): z.ZodDefault<z.ZodNumber> =>
  real(0.001, 1000, quick, { title, description });

const settings = z.strictObject({
  backbone: choice(['gcn', 'gat', 'gat-sep'], {
    title: 'Backbone',
    main: true,
    description: 'The layers of the denoiser. Use gat-sep where neighbours tend to differ.',
  }),
  order: choice(ORDERS, {
    title: 'Order',
    main: true,
    description: 'Which masked nodes a prediction reveals first.',
  }),
  updates: integer(1, 1_000_000, 500, { title: 'Updates', main: true, description: 'Steps of Adam.' }),
  layers: integer(1, 8, 2, { title: 'Layers', description: 'Graph layers before the linear head.' }),
  width: width(64),
  heads: integer(1, 16, 8, { title: 'Heads', description: 'Of an attention backbone.' }),
  steps: integer(1, 1000, 80, {
    title: 'Diffusion steps',
    symbol: 'T',
    description: 'The length of a chain.',
  }),
  gate: choice(['node', 'unit', 'none'], {
    title: 'Gate',
    description: 'One number for a node, one for each hidden unit, or an added time code in its place.',
  }),
  loss: choice(['balanced', 'bound'], {
    title: 'Loss',
    description:
      'The mean over known nodes plus that over the others, or the weighted sum over masked nodes.',
  }),
  draws: integer(1, 32, 2, { title: 'Maskings', symbol: 'B', description: 'In each update.' }),
  pretraining: integer(1, 100_000, 150, {
    title: 'First epochs',
    description: 'Of the plain network whose guesses fill the queue.',
  }),
  warm: integer(0, 1_000_000, 200, {
    title: 'Warm-up',
    description: 'After so many updates, the model’s own samples enter the queue.',
  }),
  interval: integer(1, 10_000, 50, { title: 'Interval', description: 'Updates between two E-steps.' }),
  queue: integer(1, 200, 12, { title: 'Queue', symbol: 'S', description: 'The labellings that are kept.' }),
  trainingOrder: choice(ORDERS, { title: 'Order in training', description: 'That of the E-step.' }),
  guessTemperature: temperature(0.1, 'Guess temperature', 'Of draws from the plain network.'),
  trainingTemperature: temperature(0.25, 'E-step temperature', 'Of the model’s own samples in training.'),
  queueTemperature: temperature(0.01, 'Queue temperature', 'A high one ignores the validation scores.'),
  temperature: temperature(0.02, 'Temperature', 'Of the chain that gives the best labelling.'),
  chains: integer(1, 1000, 8, { title: 'Chains', description: 'Averaged for the probabilities.' }),
  dropout: dropoutShare(0.5),
  rate: rate(0.01),
  decay: decay(0.005),
  protocol,
});

export type RediscSettings = z.infer<typeof settings>;

const SHARED = { updates: 20_000, pretraining: 500, queue: 50 };
const CITATIONS = { draws: 16, warm: 1000, decay: 0.01, trainingOrder: 'uniform' } as const;
const MINESWEEPER = {
  layers: 3,
  draws: 8,
  warm: 2000,
  interval: 100,
  rate: 0.001,
  decay: 0,
  guessTemperature: 0.25,
  trainingTemperature: 0.1,
  queueTemperature: 0.25,
};

export const redisc: Method<NodeClassification, RediscSettings> = {
  id: 'redisc',
  task: nodeClassification,
  title: 'ReDiSC',
  paper:
    'Li, Lu, Wang, Wei, Li and Ding, “ReDiSC: A Reparameterized Masked Diffusion Model for Scalable Node Classification with Structured Predictions”, 2025',
  settings,
  paperPreset: ({ backbone }) => ({ ...SHARED, ...(backbone === 'gat-sep' ? MINESWEEPER : CITATIONS) }),
  published: (
    [
      ['cora', 'gcn', 0.8227, 0.6393],
      ['citeseer', 'gcn', 0.73, 0.5281],
      ['cora', 'gat', 0.8229, 0.6274],
      ['citeseer', 'gat', 0.7323, 0.5328],
    ] as const
  ).map(([data, backbone, accuracy, subgraphAccuracy]) => ({
    data,
    settings: { backbone, protocol: 'usual' },
    metrics: { accuracy, subgraphAccuracy },
  })),
  load: () => import('./fit'),
};
