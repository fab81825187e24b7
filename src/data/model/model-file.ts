// The JSON form of a model. docs/models.md describes it.
import { z } from 'zod';

export const MOST_STATES = 512;

export const learned = z.strictObject({ start: z.number(), learn: z.boolean().default(false) });
const amount = z.union([z.number(), z.string(), learned], {
  error: 'expected a number, an expression, or { "start": 1, "learn": true }',
});
const amounts = z.union([amount, z.record(z.string(), amount)], {
  error: 'expected one amount for all, or one for each name',
});
const matrix = z.array(z.array(amount).max(MOST_STATES)).max(MOST_STATES);
const gaussian = { mean: amounts.optional(), sd: amounts.optional(), cov: matrix.optional() };
const equations = z.record(z.string(), z.union([z.string(), z.number()]));

const noise = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('gaussian'), ...gaussian }),
  z.strictObject({
    kind: z.literal('mixture'),
    components: z
      .array(z.strictObject({ weight: z.number().positive(), ...gaussian }))
      .min(1)
      .max(16),
  }),
  z.strictObject({
    kind: z.literal('student-t'),
    dof: z.number().gt(2),
    skew: amounts.optional(),
    ...gaussian,
  }),
  z.strictObject({ kind: z.literal('poisson') }),
]);

export const modelFile = z.strictObject({
  version: z.literal(1).optional(),
  title: z.string().optional(),
  states: z.array(z.string()).min(1).max(MOST_STATES),
  controls: z.array(z.string()).default([]),
  parameters: z
    .record(
      z.string(),
      z.union([z.number(), learned], { error: 'expected a number, or { "start": 1, "learn": true }' }),
    )
    .default({}),
  transition: equations,
  observation: equations,
  processSd: amounts.optional(),
  processCov: matrix.optional(),
  processNoise: noise.optional(),
  observationSd: amounts.optional(),
  observationCov: matrix.optional(),
  observationNoise: noise.optional(),
  initial: z.record(z.string(), z.strictObject({ mean: amount, sd: amount.optional() })),
  initialCov: matrix.optional(),
  startsBefore: z.boolean().default(false),
  planes: z
    .array(z.tuple([z.string(), z.string()]))
    .max(8)
    .optional(),
  landmarks: z.array(z.tuple([z.number(), z.number()])).default([]),
  rows: z.int().min(1).max(100_000).default(100),
});

export const presetFile = z.strictObject({
  version: z.literal(1).optional(),
  preset: z.string(),
  knobs: z.record(z.string(), z.number()).default({}),
});

export type ModelFile = z.input<typeof modelFile>;
export type CheckedModelFile = z.output<typeof modelFile>;
export type Amount = z.output<typeof amount>;
export type Amounts = z.output<typeof amounts>;
export type NoiseFile = z.output<typeof noise>;
