import { z } from 'zod';
import { filtering } from '../../../tasks/filtering';
import type { Filtering } from '../../../tasks/filtering/types';
import type { Method } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { covarianceSetting, flowSettings, learningSettings } from '../settings';

const settings = z.strictObject({
  flow: choice(['ledh', 'edh', 'none'], {
    title: 'Flow',
    main: true,
    description: 'What moves a joint proposal toward the reading.',
  }),
  particles: integer(2, 100_000, 2500, {
    title: 'Samples',
    symbol: 'Np',
    main: true,
    description: 'The states of the chain that are kept at each row.',
  }),
  burnIn: integer(0, 10_000, 20, {
    title: 'Burn-in',
    symbol: 'Nb',
    description: 'Iterations that are dropped at the start of each row.',
  }),
  leapfrogSize: real(0.001, 2, 0.5, {
    title: 'Leapfrog step',
    symbol: 'e',
    main: true,
    description: 'In units of the posterior’s own scale.',
  }),
  leapfrogSteps: integer(1, 200, 4, {
    title: 'Leapfrog steps',
    description: 'The length of each Hamiltonian move.',
  }),
  jointMove: flag(true, {
    title: 'Joint draw',
    description: 'Move 1: propose a new past and a new present together.',
  }),
  pastMove: flag(true, {
    title: 'Refine the past',
    description: 'Move 2: propose another sample of the previous row.',
  }),
  presentMove: flag(true, {
    title: 'Refine the present',
    description: 'Move 3: manifold Hamiltonian Monte Carlo.',
  }),
  ...flowSettings,
  covariance: covarianceSetting,
  ...learningSettings,
});

export type SmcmcFlowSettings = z.infer<typeof settings>;

export const smcmcFlow: Method<Filtering, SmcmcFlowSettings> = {
  id: 'smcmc-flow',
  task: filtering,
  title: 'Sequential MCMC with flow',
  paper:
    'Li, Pal and Coates, “Invertible particle flow-based sequential MCMC with extension to Gaussian mixture noise models”, 2019',
  settings,
  paperPreset: () => ({ particles: 100, leapfrogSteps: 20, covariance: 'ekf' }),
  load: () => import('./fit'),
};
