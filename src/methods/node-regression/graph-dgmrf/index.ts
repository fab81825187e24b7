import { z } from 'zod';
import { nodeRegression } from '../../../tasks/node-regression';
import type { NodeRegression } from '../../../tasks/node-regression/types';
import type { Method, Published } from '../../method';
import { choice, flag, integer, real } from '../../settings';

const settings = z.strictObject({
  layers: integer(1, 5, 1, {
    title: 'Layers',
    symbol: 'L',
    main: true,
    description: 'Each layer lets a node depend on nodes two steps further away.',
  }),
  steps: integer(1, 1_000_000, 500, {
    title: 'Training steps',
    main: true,
    description: 'Steps of Adam, each on the whole graph.',
  }),
  variationalLayers: integer(0, 2, 1, {
    title: 'Variational layers',
    symbol: 'Lq',
    main: true,
    description: 'Layers in the distribution used for training; 0 is mean field.',
  }),
  gamma: choice(['learned', '0', '1'], {
    title: 'Degree exponent',
    symbol: 'γ',
    main: true,
    description: 'How strongly a node’s degree scales its layer.',
  }),
  logDet: choice(['auto', 'eigen', 'lanczos', 'series'], {
    title: 'Log-determinant',
    main: true,
    description: 'Exact eigenvalues, or an estimate for large graphs; auto goes by size.',
  }),
  optimiser: choice(['balanced', 'plain'], {
    title: 'Optimiser',
    description:
      'Adam with draws whose noise largely cancels and with rescaled parameters, or as the authors run it.',
  }),
  rate: real(1e-5, 1, 0.1, { title: 'Learning rate', description: 'The step size of Adam.' }),
  decay: flag(true, { title: 'Lower the rate', description: 'Let the rate fall to a tenth along a cosine.' }),
  samples: integer(1, 100, 3, {
    title: 'Samples per step',
    description: 'Draws that estimate the ELBO at each step.',
  }),
  posteriorSamples: integer(2, 10_000, 100, {
    title: 'Posterior samples',
    description: 'Draws behind each standard deviation; n draws give a relative error of 1/√(2n).',
  }),
  start: choice(['smooth', 'random'], {
    title: 'Starting point',
    description: 'A smooth field with moderate noise, or the authors’ random parameters.',
  }),
  standardise: flag(true, {
    title: 'Standardise',
    description: 'Rescale values, features and weights, so that their units do not matter.',
  }),
  weighted: flag(true, { title: 'Use edge weights', description: 'Otherwise every edge counts as 1.' }),
  features: flag(true, {
    title: 'Use node features',
    description: 'Add a Bayesian linear model of the other columns.',
  }),
  featurePrecision: real(1e-6, 1000, 1, {
    title: 'Feature shrinkage',
    symbol: 'k',
    description: 'Each feature’s coefficient has prior standard deviation 1/k.',
  }),
});

export type DgmrfSettings = z.infer<typeof settings>;

function onChameleon(
  layers: number,
  variationalLayers: number,
  rmse: number,
  crps: number,
): Published<DgmrfSettings> {
  return {
    data: 'wikipedia-chameleon',
    settings: { layers, variationalLayers, gamma: 'learned' },
    metrics: { rmse, crps },
  };
}

export const graphDgmrf: Method<NodeRegression, DgmrfSettings> = {
  id: 'graph-dgmrf',
  task: nodeRegression,
  title: 'Deep GMRF',
  paper:
    'Oskarsson, Sidén and Lindsten, “Scalable Deep Gaussian Markov Random Fields for General Graphs”, ICML 2022',
  settings,
  paperPreset: ({ layers }) => ({
    steps: layers === 5 ? 150_000 : 80_000,
    optimiser: 'plain',
    rate: 0.01,
    samples: 10,
    decay: false,
    start: 'random',
    standardise: false,
    featurePrecision: 1e-4,
  }),
  published: [
    onChameleon(1, 1, 1.589, 0.883),
    onChameleon(3, 1, 1.511, 0.835),
    onChameleon(5, 1, 1.465, 0.804),
    onChameleon(1, 0, 1.617, 0.899),
    onChameleon(3, 0, 1.527, 0.845),
  ],
  load: () => import('./fit'),
};
