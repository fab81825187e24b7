import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { scaling } from '../../streams/settings';
import { proposalSettings, SVMC_PAPER } from '../../svmc-settings';
import { inducing, noiseVariance, protocol } from '../settings';

const settings = z.strictObject({
  dynamics: choice(['gp', 'network'], {
    title: 'Dynamics',
    main: true,
    description: 'A Gaussian-process posterior in each particle, or one neural network.',
  }),
  likelihood: choice(['gaussian', 'student-t', 'poisson', 'bernoulli'], {
    title: 'Likelihood',
    main: true,
    description: 'Student-t shrugs off outliers, Poisson is for counts, and Bernoulli for 0 or 1.',
  }),
  particles: integer(2, 5000, 48, {
    title: 'Particles',
    symbol: 'N',
    main: true,
    description: 'Those that are carried on.',
  }),
  ...proposalSettings(3, 0.01),
  drift: real(0, 10, 0, {
    title: 'Drift',
    symbol: 'σz',
    main: true,
    description: 'A random walk on the inducing values, which forgets old dynamics.',
  }),
  states: integer(0, 16, 0, {
    title: 'States',
    symbol: 'd',
    description: 'With 0, there is one for each target, and at most 4.',
  }),
  lags: integer(0, 4, 1, {
    title: 'Lags',
    description: 'Earlier states and controls that the dynamics read too.',
  }),
  inducing: inducing(32).meta({
    title: 'Inducing points',
    symbol: 'M',
    description: 'They are fixed: a grid in up to two dimensions, and evenly scattered in more.',
  }),
  lengthScale: real(1e-3, 1e6, 3, {
    title: 'Length scale',
    description: 'Of the kernel, in standardised units.',
  }),
  kernelVariance: real(1e-6, 1e12, 1, {
    title: 'Kernel variance',
    description: 'Of a step, before any data.',
  }),
  processVariance: real(0, 1e12, 0, {
    title: 'Process variance',
    symbol: 'q',
    description: 'In standardised units. With 0 it is learned.',
  }),
  noiseVariance,
  degrees: real(1, 1000, 3, { title: 'Degrees of freedom', description: 'Of the Student-t likelihood.' }),
  learnEmission: flag(false, {
    title: 'Learn the emission',
    description: 'C and D are always learned for counts, or with fewer states than targets.',
  }),
  warmUp: integer(0, 100_000, 2, {
    title: 'Warm-up',
    description: 'Samples in which the filter finds the state, before the Gaussian process learns.',
  }),
  scaling,
  protocol,
});

export type SvmcSettings = z.infer<typeof settings>;

export const svmc: Method<Dynamics, SvmcSettings> = {
  id: 'svmc',
  task: dynamics,
  isOnline: true,
  title: 'Streaming variational Monte Carlo',
  paper: SVMC_PAPER,
  settings,
  paperPreset: () => ({ particles: 50, inducing: 20, gradientSteps: 5, rate: 1e-3, lags: 0, warmUp: 50 }),
  load: async () => (await import('./learner')).implementation,
};
