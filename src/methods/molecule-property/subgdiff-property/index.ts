import { z } from 'zod';
import { moleculeProperty } from '../../../tasks/molecule-property';
import type { MoleculeProperty } from '../../../tasks/molecule-property/types';
import type { Method } from '../../method';
import { masks, PAPER, PAPER_NETWORK, paperHold, plainDiffusion } from '../../molecules/settings';
import { choice, integer } from '../../settings';
import { protocol } from '../protocol';

const folded = <Schema extends z.ZodType>(schema: Schema): Schema =>
  schema.meta({ ...schema.meta(), main: false });

const settings = z.strictObject({
  start: choice(['subgdiff', 'geodiff', 'random'], {
    title: 'Start',
    main: true,
    description: 'How the encoder is pretrained before it sees a value, or random for not at all.',
  }),
  protocol,
  pretraining: integer(1, 2_000_000, 500, {
    title: 'Pretraining steps',
    main: true,
    description: 'On the shapes alone.',
  }),
  steps: integer(1, 1_000_000, 1200, {
    title: 'Fine-tuning steps',
    main: true,
    description: 'On the known values.',
  }),
  ...plainDiffusion,
  levels: folded(plainDiffusion.levels),
  hold: folded(masks.hold),
  maskWeight: folded(masks.maskWeight),
  pastMasks: choice(['expectation', 'history'], {
    title: 'Past masks',
    description: 'Earlier fragments enter the noise by their expectation, or are drawn one by one.',
  }),
});

export type PropertySettings = z.infer<typeof settings>;

export const subgdiffProperty: Method<MoleculeProperty, PropertySettings> = {
  id: 'subgdiff-property',
  task: moleculeProperty,
  title: 'Fine-tuned SubGDiff',
  paper: PAPER,
  settings,
  paperPreset: ({ levels }) => ({
    ...PAPER_NETWORK,
    hold: paperHold(levels),
    pretraining: 2_000_000,
    steps: 100_000,
  }),
  load: () => import('./fit'),
};
