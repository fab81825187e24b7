// The settings of the denoiser and its training, which both tasks on molecules share.
import type { z } from 'zod';
import { rate } from '../network-settings';
import { choice, integer, real } from '../settings';

export const plainDiffusion = {
  levels: integer(10, 5000, 200, {
    title: 'Noise steps',
    symbol: 'T',
    main: true,
    description: 'From a shape to pure noise. Sampling takes as many passes.',
  }),
  noise: real(1, 50, 10, {
    title: 'Total noise',
    symbol: 'T β_T',
    description: 'The largest step of the schedule, times their number. The paper keeps it at 10.',
  }),
  width: integer(1, 512, 32, {
    title: 'Hidden units',
    symbol: 'H',
    description: 'The numbers that describe an atom or a pair.',
  }),
  schnetLayers: integer(1, 8, 2, {
    title: 'SchNet layers',
    description: 'They pass messages among all atoms within 10 Å.',
  }),
  ginLayers: integer(1, 8, 2, {
    title: 'GIN layers',
    description: 'They pass messages over up to three bonds.',
  }),
  batch: integer(1, 256, 16, { title: 'Batch', description: 'Molecules in a training step, at most.' }),
  rate: rate(3e-3),
  decay: choice(['linear', 'plateau'], {
    title: 'Rate decay',
    description: 'To 0 over the second half of the steps, or by 0.6 whenever the loss stops falling.',
  }),
};

export const masks = {
  hold: integer(1, 5000, 10, {
    title: 'Hold',
    symbol: 'k',
    main: true,
    description: 'The steps for which one fragment is noised before another is drawn.',
  }),
  maskWeight: real(0, 1000, 100, {
    title: 'Mask weight',
    symbol: 'λ',
    main: true,
    description: 'How much finding the noised fragment counts in the loss.',
  }),
};

export type PlainDiffusionSettings = z.infer<z.ZodObject<typeof plainDiffusion>>;
export type DiffusionSettings = PlainDiffusionSettings & z.infer<z.ZodObject<typeof masks>>;

export const PAPER =
  'Zhang, Liu, Wang and Li, “SubGDiff: A Subgraph Diffusion Model to Improve Molecular Representation Learning”, 2024';

export const PAPER_NETWORK = {
  width: 128,
  schnetLayers: 6,
  ginLayers: 4,
  batch: 64,
  rate: 1e-3,
  decay: 'plateau',
} as const;

/** The paper holds a mask for a twentieth of the steps. */
export const paperHold = (levels = 200): number => Math.ceil(levels / 20);
