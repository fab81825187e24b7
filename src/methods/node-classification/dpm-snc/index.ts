import { z } from 'zod';
import { nodeClassification } from '../../../tasks/node-classification';
import type { NodeClassification } from '../../../tasks/node-classification/types';
import type { Method } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { decay, dropoutShare, rate, width } from '../../network-settings';
import { protocol } from '../protocol';
import { LADDER } from './ladder';

const settings = z.strictObject({
  backbone: choice(['gcn', 'gat', 'gat-sep'], {
    title: 'Backbone',
    main: true,
    description: 'The layers of the denoiser. Use gat-sep where neighbours tend to differ.',
  }),
  gradientStep: flag(true, {
    title: 'Gradient step',
    main: true,
    description:
      'Each reverse step moves all nodes so that the denoised labels agree better with the known ones.',
  }),
  overwrite: flag(true, {
    title: 'Overwrite known labels',
    main: true,
    description: 'Each reverse step puts the known labels back, at that step’s level of noise.',
  }),
  temperature: real(0, 2, 0.3, {
    title: 'Temperature',
    symbol: 'τ',
    main: true,
    description: 'The scale of the noise in the buffer’s labellings, in the votes and in joint samples.',
  }),
  predictionTemperature: real(0, 2, 0, {
    title: 'Temperature of the prediction',
    description: 'The same for the one predicted labelling. At 0 it is deterministic.',
  }),
  steps: integer(1, 1_000_000, 600, {
    title: 'Training steps',
    main: true,
    description: 'Adam updates of the denoiser.',
  }),
  inductive: flag(false, {
    title: 'Inductive',
    description:
      'Learn from the fully labelled connected components alone, with no buffer, and label the others.',
  }),
  sampler: choice(['paper', 'code'], {
    title: 'Form of the sampler',
    description: 'The paper’s, or that of the authors’ code, whose gradient step and overwrite are weaker.',
  }),
  diffusionSteps: integer(2, 1000, 40, {
    title: 'Diffusion steps',
    symbol: 'T',
    description: 'The length of the chain from noise to labels.',
  }),
  layers: integer(1, 16, 2, { title: 'Layers', description: 'The denoiser’s graph layers.' }),
  width: width(64),
  head: choice(['linear', 'mlp'], {
    title: 'Head',
    description: 'What turns a node’s last vector into its noise: one dense layer, or two.',
  }),
  selfWeight: real(0.01, 10, 2, {
    title: 'Self-loop weight',
    description: 'The weight of a node beside each of its neighbours, in a GCN.',
  }),
  dropout: dropoutShare(0.5),
  rate: rate(0.005),
  decay: decay(0.005),
  draws: integer(1, 64, 4, {
    title: 'Times for each update',
    symbol: 'B',
    description: 'An update averages the loss over so many levels of noise.',
  }),
  averaging: integer(1, 10_000, 50, {
    title: 'Steps averaged',
    description:
      'Chains use a running mean of the weights over about so many steps. The paper uses the latest, 1.',
  }),
  pretraining: integer(1, 100_000, 200, {
    title: 'Pre-training epochs',
    description: 'Those of the plain network that fills the buffer at first.',
  }),
  warmUp: integer(0, 1_000_000, 300, {
    title: 'Warm-up steps',
    description: 'Up to this step the plain network fills the buffer, and afterwards the sampler.',
  }),
  interval: integer(1, 100_000, 50, {
    title: 'Steps between refills',
    description: 'How often new labellings enter the buffer.',
  }),
  refill: integer(1, 32, 2, {
    title: 'Labellings in a refill',
    symbol: 'N₁',
    description: 'Their chains run side by side.',
  }),
  buffer: integer(1, 200, 20, {
    title: 'Buffer size',
    symbol: 'K',
    description: 'The latest labellings that training draws from.',
  }),
  stepsPerCheck: integer(1, 100_000, 50, {
    title: 'Steps between checks',
    description: 'How often the chain is run for validation. The weights that validate best are kept.',
  }),
  votes: integer(1, 1024, 12, {
    title: 'Votes',
    description: 'The sampled labellings that the class probabilities come from.',
  }),
  edgeTask: choice(['none', 'shortest-path', 'components', 'copy'], {
    title: 'Edge-target experiment',
    description: 'Afterwards, diffuse one number for each pair of nodes, on small simulated graphs.',
  }),
  edgeSteps: integer(1, 1_000_000, 5000, {
    title: 'Steps of that experiment',
    description: 'Each takes fresh graphs of 2 to 10 nodes.',
  }),
  edgeWidth: integer(1, 512, 32, {
    title: 'Hidden units of that experiment',
    description: 'The width of its three GINE layers.',
  }),
  edgeRate: real(1e-5, 0.5, 0.005, {
    title: 'Learning rate of that experiment',
    description: 'The step size of Adam.',
  }),
  protocol,
});

export type DpmSettings = z.infer<typeof settings>;

const CORA: Partial<DpmSettings> = {
  diffusionSteps: 80,
  rate: 0.01,
  decay: 0.01,
  temperature: 0.1,
  draws: 16,
  averaging: 1,
  pretraining: 500,
  warmUp: 2000,
  interval: 100,
  refill: 5,
  buffer: 50,
  stepsPerCheck: 100,
  steps: 20_000,
};

export const dpmSnc: Method<NodeClassification, DpmSettings> = {
  id: 'dpm-snc',
  task: nodeClassification,
  title: 'DPM-SNC',
  paper:
    'Jang, Park, Mo and Ahn, “Diffusion Probabilistic Models for Structured Node Classification”, NeurIPS 2023',
  settings,
  paperPreset: () => ({ ...CORA, edgeWidth: 128, edgeRate: 3e-4, edgeSteps: 10_000 }),
  published: [
    {
      data: 'cora',
      settings: { ...CORA, backbone: 'gcn', protocol: 'usual' },
      metrics: { accuracy: 0.832, subgraphAccuracy: 0.631 },
    },
    {
      data: 'cora',
      settings: { ...CORA, backbone: 'gat', protocol: 'usual' },
      metrics: { accuracy: 0.838, subgraphAccuracy: 0.638 },
    },
    {
      data: 'citeseer',
      settings: { ...CORA, backbone: 'gcn', decay: 0.005, temperature: 0.3, protocol: 'usual' },
      metrics: { accuracy: 0.744, subgraphAccuracy: 0.536 },
    },
    { data: 'ladder', settings: { ...LADDER, protocol: 'usual' }, metrics: { accuracy: 0.985 } },
    { data: 'localized-ladder', settings: { ...LADDER, protocol: 'usual' }, metrics: { accuracy: 0.909 } },
  ],
  load: () => import('./fit'),
};
