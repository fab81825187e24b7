import { z } from 'zod';
import { spaceTime } from '../../../tasks/space-time';
import type { SpaceTime } from '../../../tasks/space-time/types';
import type { Method } from '../../method';
import { rate } from '../../network-settings';
import { choice, flag, integer, real } from '../../settings';
import { protocol } from '../settings';

const settings = z.strictObject({
  transition: choice(['diffusion', 'ar', 'flow', 'advection', 'advection-diffusion', 'neural', 'none'], {
    title: 'Transition',
    symbol: 'F',
    main: true,
    description:
      'How one step follows from the last. Advection and neural need positions, flow follows directed edges, and none treats each step alone.',
  }),
  temporalLayers: integer(1, 8, 2, {
    title: 'Temporal layers',
    symbol: 'Lt',
    main: true,
    description: 'Each lets a change travel one edge further in a step.',
  }),
  spatialLayers: integer(1, 5, 2, {
    title: 'Spatial layers',
    symbol: 'Ls',
    main: true,
    description: 'Each lets the process noise depend on sites two edges further away.',
  }),
  order: integer(1, 4, 1, {
    title: 'Order',
    symbol: 'p',
    main: true,
    description: 'The past steps on which a step depends.',
  }),
  steps: integer(1, 1_000_000, 800, {
    title: 'Training steps',
    main: true,
    description: 'Steps of Adam, each on all sites and times.',
  }),
  gain: flag(true, {
    title: 'Learn a gain',
    description: 'Scale each lag’s transition, so that advection too can forget the past.',
  }),
  covariates: flag(true, {
    title: 'Use covariates',
    description: 'They drive a bias, and the neural transition.',
  }),
  temporalQ: flag(true, {
    title: 'Temporal layer in q',
    description: 'Let the distribution used for training correlate neighbouring steps.',
  }),
  noise: real(1e-3, 10, 0.2, {
    title: 'Noise',
    symbol: 'σ',
    description: 'Of a reading, after standardising. If it is learned, it starts here.',
  }),
  learnNoise: flag(true, { title: 'Learn the noise', description: 'Otherwise σ stays as set.' }),
  standardise: choice(['each-site', 'together', 'none'], {
    title: 'Standardise',
    description: 'Give each site its own centre and scale, or all of them one, or keep the readings’ units.',
  }),
  start: choice(['smooth', 'random'], {
    title: 'Starting point',
    description: 'A smooth field that changes slowly, or the authors’ random parameters.',
  }),
  rate: rate(0.03),
  decay: flag(true, { title: 'Lower the rate', description: 'Let the rate fall to a tenth along a cosine.' }),
  clip: real(0.01, 1000, 0.5, {
    title: 'Longest gradient',
    description: 'A longer one is shortened to this.',
  }),
  samples: integer(1, 100, 4, {
    title: 'Samples per step',
    description: 'Draws that estimate the ELBO at each step.',
  }),
  posteriorSamples: integer(2, 10_000, 40, {
    title: 'Posterior samples',
    description: 'Draws behind each standard deviation; n draws give a relative error of 1/√(2n).',
  }),
  protocol,
});

export type StDgmrfSettings = z.infer<typeof settings>;

export const stDgmrf: Method<SpaceTime, StDgmrfSettings> = {
  id: 'st-dgmrf',
  task: spaceTime,
  title: 'Space-time deep GMRF',
  paper:
    'Lippert, Kranstauber, van Loon and Forré, “Deep Gaussian Markov Random Fields for Graph-Structured Dynamical Systems”, NeurIPS 2023',
  settings,
  paperPreset: () => ({
    temporalLayers: 4,
    steps: 10_000,
    gain: false,
    noise: 0.01,
    learnNoise: false,
    standardise: 'together',
    start: 'random',
    rate: 0.01,
    decay: false,
    samples: 10,
    posteriorSamples: 100,
  }),
  load: () => import('./fit'),
};
