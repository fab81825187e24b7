import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { inducing, kernel, noiseVariance, protocol, rate, states } from '../settings';

export const SAMPLERS = ['collapsed', 'joint', 'particle'] as const;

const settings = z.strictObject({
  sampler: choice(SAMPLERS, {
    title: 'Sampler',
    main: true,
    description:
      'Hamiltonian steps on the states with the function integrated out; on both together; or particle Gibbs.',
  }),
  states: states(4),
  inducing: inducing(20),
  steps: integer(1, 1_000_000, 1200, {
    title: 'Rounds',
    main: true,
    description: 'Each is some Hamiltonian steps, or one sweep of the particle filter.',
  }),
  stepSize: real(1e-5, 10, 0.05, {
    title: 'Step size',
    symbol: 'ε',
    main: true,
    description: 'Of a Hamiltonian step. Longer ones mix faster, until they bias the draws or diverge.',
  }),
  friction: real(0.001, 1, 0.02, {
    title: 'Friction',
    symbol: 'α',
    main: true,
    description: 'The share of the momentum that a Hamiltonian step loses.',
  }),
  compare: flag(false, {
    title: 'Compare the samplers',
    description: 'Runs the other two on the same posterior afterwards, and shows their traces and speeds.',
  }),
  leaps: integer(1, 1000, 12, { title: 'Steps in a round', description: 'Hamiltonian steps.' }),
  settling: real(0, 1, 0.25, {
    title: 'Settling of the mass',
    description: 'The mass averages over at least this share of the steps so far. With 0, burn-in runs hot.',
  }),
  burnIn: real(0, 0.95, 0.35, {
    title: 'Burn-in',
    description: 'The share of the rounds that tune the sampler and the hyper-parameters, and are not kept.',
  }),
  samples: integer(1, 5000, 200, {
    title: 'Samples',
    description: 'At most so many are kept, evenly from the rounds after burn-in.',
  }),
  particles: integer(2, 2000, 32, {
    title: 'Particles',
    symbol: 'S',
    description: 'In the particle sampler.',
  }),
  ancestorSampling: flag(true, {
    title: 'Ancestor sampling',
    description: 'Lets the particle sampler move early states too. The paper does without.',
  }),
  hyperParameters: choice(['learned', 'sampled', 'fixed'], {
    title: 'Hyper-parameters',
    description: 'Learned by Adam during burn-in; sampled with the rest; or left as the start found them.',
  }),
  rate: rate(0.02),
  memory: integer(1, 256, 4, {
    title: 'Rounds remembered',
    description: 'Adam steps at a random one of so many latest samples.',
  }),
  kernel,
  noiseVariance,
  protocol,
});

export type FfvdSettings = z.infer<typeof settings>;

const SERIES = ['actuator', 'ballbeam', 'drive', 'dryer', 'flutter', 'gas-furnace'];
const RMSE: [FfvdSettings['sampler'], number[]][] = [
  ['joint', [0.358, 0.019, 0.673, 0.205, 0.28, 0.571]],
  ['collapsed', [0.259, 0.009, 0.775, 0.065, 0.663, 0.548]],
  ['particle', [0.388, 0.199, 0.342, 0.317, 0.562, 0.669]],
];

export const ffvd: Method<Dynamics, FfvdSettings> = {
  id: 'ffvd',
  task: dynamics,
  title: 'Free-form variational dynamics',
  paper:
    'Fan, Bonilla, O’Kane and Sisson, “Free-form variational inference for Gaussian process state-space models”, 2023',
  settings,
  paperPreset: () => ({
    inducing: 100,
    steps: 2400,
    leaps: 21,
    stepSize: 0.01,
    friction: 0.05,
    burnIn: 0.67,
    samples: 100,
    particles: 100,
    ancestorSampling: false,
    rate: 0.003,
    memory: 64,
  }),
  published: RMSE.flatMap(([sampler, figures]) =>
    figures.map((rmse, i) => ({
      data: SERIES[i],
      settings: { protocol: 'ffvd', sampler },
      metrics: { rmse },
    })),
  ),
  load: () => import('./fit'),
};
