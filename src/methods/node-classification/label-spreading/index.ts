import { z } from 'zod';
import { nodeClassification } from '../../../tasks/node-classification';
import type { NodeClassification } from '../../../tasks/node-classification/types';
import type { Method } from '../../method';
import { integer, real } from '../../settings';
import { protocol } from '../protocol';

const settings = z.strictObject({
  spread: real(0.01, 0.999, 0.9, {
    title: 'Spread',
    symbol: 'α',
    main: true,
    description: 'The weight of the neighbours against a node’s own label.',
  }),
  steps: integer(1, 10_000, 50, {
    title: 'Steps',
    main: true,
    description: 'A label travels one edge in each.',
  }),
  protocol,
});

export type SpreadingSettings = z.infer<typeof settings>;

export const labelSpreading: Method<NodeClassification, SpreadingSettings> = {
  id: 'label-spreading',
  task: nodeClassification,
  title: 'Label spreading',
  paper:
    'Zhou, Bousquet, Lal, Weston and Schölkopf, “Learning with Local and Global Consistency”, NeurIPS 2003',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
