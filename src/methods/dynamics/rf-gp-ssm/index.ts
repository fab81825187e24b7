import { z } from 'zod';
import { dynamics } from '../../../tasks/dynamics';
import type { Dynamics } from '../../../tasks/dynamics/types';
import type { Method } from '../../method';
import { choice, flag, integer, real, text } from '../../settings';
import { scaling } from '../../streams/settings';
import { protocol } from '../settings';

const settings = z.strictObject({
  layers: text(/^[1-9](,[1-9]){0,4}$/, '3', {
    title: 'Layers',
    main: true,
    form: 'up to five widths from 1 to 9, such as 2,3',
    description: 'The states in each hidden layer. Only the first has memory.',
  }),
  form: choice(['shared', 'per-particle'], {
    title: 'Form',
    main: true,
    description: 'One regression for all particles of a member, or one in each particle.',
  }),
  features: integer(1, 500, 16, {
    title: 'Frequencies',
    symbol: 'J',
    main: true,
    description: 'Each gives a sine and a cosine.',
  }),
  particles: integer(1, 20_000, 32, {
    title: 'Particles',
    symbol: 'M',
    main: true,
    description: 'In each member.',
  }),
  members: integer(1, 500, 40, {
    title: 'Members',
    symbol: 'S',
    main: true,
    description: 'Independent filters, each with its own length scales.',
  }),
  warmUp: integer(0, 1_000_000, 150, {
    title: 'Warm-up',
    symbol: 'T₀',
    main: true,
    description: 'Samples before the members are weighed.',
  }),
  keepAndDrop: flag(false, {
    title: 'Keep and drop',
    description: 'Copies of good members replace poor ones, which commits to a few of them early.',
  }),
  lengthScales: choice(['code', 'paper'], {
    title: 'Length scales',
    description:
      'They are drawn from 0.14 to 7.4, as in the authors’ code, or from the powers of ten up to 10⁴ each way.',
  }),
  layerWeights: choice(['estimate', 'marginal', 'root'], {
    title: 'Layer weights',
    description:
      'A layer is weighed by the estimate of the next, or by all its particles; or only the first layer’s weights resample.',
  }),
  priorDegrees: real(2.1, 1000, 6, {
    title: 'Prior degrees',
    symbol: 'ν₀',
    description: 'Of each noise variance.',
  }),
  priorScale: real(1e-9, 1000, 0.24, {
    title: 'Prior scale',
    symbol: 'b₀',
    description: 'A noise variance starts near b₀ / ν₀.',
  }),
  fusionWindow: integer(10, 5000, 64, {
    title: 'Fusion window',
    description: 'The latest samples over which the members’ states are aligned.',
  }),
  scaling,
  protocol,
});

export type RfSettings = z.infer<typeof settings>;

export const rfGpSsm: Method<Dynamics, RfSettings> = {
  id: 'rf-gp-ssm',
  task: dynamics,
  isOnline: true,
  title: 'Random-feature GP state-space ensemble',
  paper:
    'Liu, Ajirak and Djurić, “Sequential estimation of Gaussian process-based deep state-space models”, 2023',
  settings,
  paperPreset: ({ form }) => ({
    layers: '4',
    features: 20,
    keepAndDrop: true,
    ...(form === 'per-particle' ? { members: 10, particles: 40 } : { members: 100, particles: 1000 }),
  }),
  load: async () => (await import('./learner')).implementation,
};
