import { z } from 'zod';
import { networkForecast } from '../../../tasks/network-forecast';
import type { NetworkForecast } from '../../../tasks/network-forecast/types';
import type { Method } from '../../method';
import { rate, width } from '../../network-settings';
import { choice, integer, real } from '../../settings';

const settings = z.strictObject({
  cell: choice(['agcgru', 'dcgru', 'gru'], {
    title: 'Cell',
    main: true,
    description:
      'AGCGRU learns a graph and each site’s own weights. DCGRU diffuses over your graph. GRU uses neither.',
  }),
  update: choice(['flow', 'bootstrap', 'none'], {
    title: 'Update',
    main: true,
    description: 'How each past reading corrects the particles: it moves them, resamples them, or does not.',
  }),
  loss: choice(['likelihood', 'point'], {
    title: 'Loss',
    main: true,
    description: 'The point loss is the absolute error. It leaves the intervals far too narrow.',
  }),
  centring: choice(['site', 'shared'], {
    title: 'Level and scale',
    description: 'Take them from each site’s own readings, or from all together.',
  }),
  width: width(12),
  order: integer(1, 4, 1, {
    title: 'Hops',
    symbol: 'K',
    description: 'The order of the graph cells’ polynomial.',
  }),
  embedding: integer(1, 64, 10, {
    title: 'Embedding',
    description: 'The length of each site’s vector in AGCGRU.',
  }),
  history: integer(1, 96, 12, {
    title: 'History',
    symbol: 'P',
    description: 'The past steps that a forecast reads.',
  }),
  particles: integer(2, 200, 10, { title: 'Particles', description: 'In a forecast.' }),
  trainingParticles: integer(1, 64, 1, {
    title: 'Particles in training',
    description: 'The bootstrap update takes at least 4, since it needs some to choose from.',
  }),
  startSd: real(0.01, 10, 1, {
    title: 'Initial spread',
    symbol: 'ρ',
    description: 'The standard deviation of the random first state.',
  }),
  processSd: real(0, 1, 0, {
    title: 'Process noise',
    symbol: 'σ',
    description: 'The standard deviation of what is added to the state at each step.',
  }),
  steps: integer(1, 1_000_000, 300, {
    title: 'Steps',
    description: 'Updates, each on one batch of windows.',
  }),
  batch: integer(1, 512, 4, { title: 'Batch', description: 'Windows in each update.' }),
  rate: rate(0.02),
});

export type FlowForecastSettings = z.infer<typeof settings>;

export const flowForecast: Method<NetworkForecast, FlowForecastSettings> = {
  id: 'flow-forecast',
  task: networkForecast,
  title: 'RNN with particle flow',
  paper:
    'Pal, Ma, Zhang and Coates, “RNN with Particle Flow for Probabilistic Spatio-temporal Forecasting”, ICML 2021',
  settings,
  paperPreset: () => ({ centring: 'shared', width: 64, order: 2, batch: 64, steps: 14_000, rate: 0.01 }),
  load: () => import('./fit'),
};
