import { z } from 'zod';
import { moleculeProperty } from '../../../tasks/molecule-property';
import type { MoleculeProperty } from '../../../tasks/molecule-property/types';
import type { Method } from '../../method';
import { flag, real } from '../../settings';
import { protocol } from '../protocol';

const settings = z.strictObject({
  protocol,
  penalty: real(0, 1e6, 0, {
    title: 'Penalty',
    symbol: 'λ',
    main: true,
    description: 'On the squared weights. At 0, the one with the least leave-one-out error is chosen.',
  }),
  atomCounts: flag(true, {
    title: 'Atom counts',
    main: true,
    description: 'Adds the count of each kind of atom to the eight whole-molecule descriptors.',
  }),
});

export type RidgeSettings = z.infer<typeof settings>;

export const descriptorRidge: Method<MoleculeProperty, RidgeSettings> = {
  id: 'descriptor-ridge',
  task: moleculeProperty,
  title: 'Descriptor ridge',
  paper: 'Ridge regression (Hoerl and Kennard, 1970) on descriptors, after Delaney, “ESOL”, 2004',
  settings,
  paperPreset: () => ({}),
  load: () => import('./fit'),
};
