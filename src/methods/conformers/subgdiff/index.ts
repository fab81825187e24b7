import { z } from 'zod';
import { conformers } from '../../../tasks/conformers';
import type { Conformers } from '../../../tasks/conformers/types';
import type { Method } from '../../method';
import { masks, PAPER, PAPER_NETWORK, paperHold, plainDiffusion } from '../../molecules/settings';
import { choice, integer } from '../../settings';

const plain = z.strictObject({
  steps: integer(1, 2_000_000, 1500, {
    title: 'Steps',
    main: true,
    description: 'Training steps, each on one batch.',
  }),
  sampler: choice(['ancestral', 'langevin'], {
    title: 'Sampler',
    main: true,
    description: 'Reverse each step of the diffusion, or follow the score with noise and no mask.',
  }),
  samples: integer(1, 100, 2, { title: 'Shapes', description: 'How many each query gets.' }),
  ...plainDiffusion,
});
const masked = plain.extend({
  ...masks,
  maskRule: choice(['drawn', 'likeliest'], {
    title: 'Predicted mask',
    description: 'Draw each atom with its predicted probability, or take those above a half.',
  }),
});

export type GeoDiffSettings = z.infer<typeof plain>;
export type SubGDiffSettings = z.infer<typeof masked>;

const inherits = Object.keys(plain.shape);
const paper = { ...PAPER_NETWORK, steps: 2_000_000 };

export const subgdiff: Method<Conformers, SubGDiffSettings> = {
  id: 'subgdiff',
  task: conformers,
  title: 'SubGDiff',
  paper: PAPER,
  settings: masked,
  inherits,
  paperPreset: ({ levels }) => ({ ...paper, hold: paperHold(levels), maskRule: 'likeliest' }),
  load: async () => (await import('./fit')).withMasks,
};

export const geodiff: Method<Conformers, GeoDiffSettings> = {
  id: 'geodiff',
  task: conformers,
  title: 'GeoDiff',
  paper:
    'Xu, Yu, Song, Shi, Ermon and Tang, “GeoDiff: a Geometric Diffusion Model for Molecular Conformation Generation”, 2022',
  settings: plain,
  inherits,
  paperPreset: () => paper,
  load: async () => (await import('./fit')).withoutMasks,
};
