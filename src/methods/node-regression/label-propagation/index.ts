import { z } from 'zod';
import { nodeRegression } from '../../../tasks/node-regression';
import type { NodeRegression } from '../../../tasks/node-regression/types';
import type { Method } from '../../method';
import { flag, integer } from '../../settings';

const settings = z.strictObject({
  weighted: flag(true, {
    title: 'Use edge weights',
    main: true,
    description: 'Otherwise every neighbour counts the same.',
  }),
  folds: integer(2, 50, 10, {
    title: 'Folds',
    main: true,
    description: 'The error bar is the error of this many-fold cross-validation on the known values.',
  }),
});

export type PropagationSettings = z.infer<typeof settings>;

export const labelPropagation: Method<NodeRegression, PropagationSettings> = {
  id: 'label-propagation',
  task: nodeRegression,
  title: 'Label propagation',
  paper:
    'Zhu, Ghahramani and Lafferty, “Semi-Supervised Learning Using Gaussian Fields and Harmonic Functions”, ICML 2003',
  settings,
  paperPreset: () => ({ weighted: false }),
  load: () => import('./fit'),
};
