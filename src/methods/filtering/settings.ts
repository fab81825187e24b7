// Settings that several filters have.
import type { z } from 'zod';
import { choice, flag, integer, real, type NumberSetting } from '../settings';

export const THESIS =
  'Pal, “Monte Carlo Algorithms for Nonlinear Filtering, Bayesian Graph Neural Networks, and Probabilistic Forecasting”, PhD thesis, McGill, 2022';

export const learningSettings = {
  learnSteps: integer(0, 100_000, 200, {
    title: 'Learning steps',
    description: 'The most steps spent on parameters that the model marks as learned; 0 keeps their starts.',
  }),
};

export const flowSettings = {
  flowSteps: integer(1, 200, 29, {
    title: 'Flow steps',
    main: true,
    description: 'Steps of pseudo-time from the prior to the posterior.',
  }),
  stepRatio: real(1, 2, 1.2, {
    title: 'Step ratio',
    main: true,
    description: 'Each step is this much longer than the last, since the flow is stiff at its start.',
  }),
};

export const covarianceSetting = choice(['process', 'ekf'], {
  title: 'Flow covariance',
  symbol: 'P',
  description:
    'The process noise, which keeps the weights even; or a Kalman filter’s, as published, which reaches further.',
});

export const reductionSettings = {
  components: integer(1, 1000, 4, {
    title: 'Components',
    symbol: 'L',
    main: true,
    description: 'How many Gaussians are kept after each reading.',
  }),
  predictedComponents: integer(1, 1000, 8, {
    title: 'Predicted components',
    symbol: 'L′',
    main: true,
    description: 'How many are kept after each prediction; at least L.',
  }),
  threshold: real(0, 1, 0, {
    title: 'Redraw threshold',
    description: 'If the lightest kept component weighs less, the kept ones are redrawn by weight.',
  }),
};

export const PAPER_REDUCTION = { components: 3, predictedComponents: 3, threshold: 1e-3 };

export function particleSetting(
  quick: number,
  description = 'More are slower and more accurate.',
): NumberSetting {
  return integer(2, 1_000_000, quick, { title: 'Particles', symbol: 'Np', main: true, description });
}

export function smoothSetting(quick: boolean): z.ZodDefault<z.ZodBoolean> {
  return flag(quick, {
    title: 'Smooth',
    main: true,
    description: 'Estimate each state from all readings, and not only from those up to its time.',
  });
}
