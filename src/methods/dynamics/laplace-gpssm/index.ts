import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { choice, flag, integer, real } from '../../settings';
import { inducing, noiseVariance, protocol, rate, residual, states, steps, window } from '../settings';

const settings = z.strictObject({
  states: states(2),
  inducing: inducing(30),
  logDeterminant: flag(true, {
    title: 'Log-determinant',
    main: true,
    description:
      'Counts the width of each mode. Without it, states and function are fitted jointly, and overfit.',
  }),
  implicitGradient: flag(true, {
    title: 'Implicit gradient',
    main: true,
    description: 'Follows how the mode moves with the parameters. Without it, the gradient is wrong.',
  }),
  steps: steps(800),
  optimiser: choice(['natural', 'adam'], {
    title: 'Optimiser',
    description:
      'Natural gradients for a full q(v) and Adam for the rest, or a diagonal q(v) and Adam for all.',
  }),
  rate: rate(0.01),
  naturalRate: real(1e-6, 1, 0.03, {
    title: 'Natural rate',
    symbol: 'ρ',
    description: 'The size of a natural step. Lower it if many draws are dropped.',
  }),
  decay: real(0.01, 1, 0.4, { title: 'Decay', description: 'Both rates fall to this share in 500 steps.' }),
  warmUp: integer(0, 1_000_000, 20, {
    title: 'Warm-up',
    description: 'The steps over which the weight of the KL term rises from 0 to 1.',
  }),
  window: window(30),
  draws: integer(1, 200, 10, {
    title: 'Draws in a step',
    symbol: 'N',
    description: 'Each draw of the function has its own window and its own search for the mode.',
  }),
  trials: integer(4, 500, 30, {
    title: 'Trials in a search',
    description: 'A draw whose search for the mode needs more is dropped.',
  }),
  tolerance: real(1e-16, 0.01, 1e-4, {
    title: 'Tolerance of a search',
    description:
      'It ends when a Newton step promises a smaller rise in log density. In float32 it is at least 0.001.',
  }),
  residual,
  start: choice(['regression', 'sobol', 'grid'], {
    title: 'Start',
    description:
      'A regression on guessed states; or a function near 0, with inducing inputs that start in a cube or are fixed on a line.',
  }),
  forecastFrom: choice(['band', 'mode'], {
    title: 'Forecast from',
    description:
      'Draws of the last state from the Gaussian around its mode, or the mode itself as in the paper.',
  }),
  noiseVariance,
  protocol,
});

export type LaplaceSettings = z.infer<typeof settings>;

const SEARCH = { trials: 100, tolerance: 1e-8, forecastFrom: 'mode' } as const;
const KINK = {
  states: 1,
  inducing: 50,
  steps: 7000,
  rate: 0.0008,
  naturalRate: 0.004,
  decay: 0.99,
  warmUp: 1000,
};
const IDENTIFICATION = {
  inducing: 100,
  steps: 20_050,
  optimiser: 'adam',
  rate: 0.0002,
  naturalRate: 0.004,
  decay: 0.95,
  warmUp: 50,
  residual: true,
  start: 'sobol',
} as const;

export const laplaceGpssm: Method<Dynamics, LaplaceSettings> = {
  id: 'laplace-gpssm',
  task: dynamics,
  title: 'Laplace approximation of the states',
  paper: 'Lindinger, Rakitsch and Lippert, “Laplace approximated Gaussian process state-space models”, 2022',
  settings,
  paperPreset: ({ start }) => ({ ...SEARCH, ...(start === 'grid' ? KINK : IDENTIFICATION) }),
  // The paper gives only the mean over its ten windows, which stands beside each of them.
  published: Object.entries({
    actuator: [0.39, -0.6],
    ballbeam: [0.05, 1.6],
    drive: [0.9, -1.7],
    dryer: [0.31, -0.3],
    'gas-furnace': [2.15, -2.2],
  }).flatMap(([data, [rmse, logDensity]]) =>
    Array.from({ length: 10 }, (_, k) => ({
      data,
      settings: { protocol: `laplace-${k}` },
      metrics: { rmse, logDensity },
    })),
  ),
  load: () => import('./fit'),
};
