import type { DpmSettings } from '.';

/** Where the paper's settings for its ladders differ from those for Cora. */
export const LADDER = {
  diffusionSteps: 100,
  layers: 1,
  width: 16,
  head: 'mlp',
  selfWeight: 1,
  dropout: 0,
  rate: 0.005,
  decay: 0,
  temperature: 1,
  draws: 8,
  warmUp: 300,
  interval: 30,
  refill: 5,
  buffer: 50,
  stepsPerCheck: 100,
  steps: 30_000,
} as const satisfies Partial<DpmSettings>;
