/** Ways to do the same work. The first of each suits a software adapter, and the second is written for hardware. */
export const VARIANTS = {
  /** A lane loops over many of a kernel's threads, or is one of them. */
  threads: ['looped', 'direct'],
  matmul: ['registers', 'tiles'],
  reduction: ['passes', 'workgroup'],
  sparse: ['strips', 'balanced'],
} as const;

export type Tunable = keyof typeof VARIANTS;

/** The variants in use. They round differently, so a seed repeats its result only under one tuning. */
export type Tuning = { readonly [Name in Tunable]: (typeof VARIANTS)[Name][number] };

export const SOFTWARE_TUNING: Tuning = {
  threads: 'looped',
  matmul: 'registers',
  reduction: 'passes',
  sparse: 'strips',
};
export const HARDWARE_TUNING: Tuning = {
  threads: 'direct',
  matmul: 'tiles',
  reduction: 'workgroup',
  sparse: 'balanced',
};
