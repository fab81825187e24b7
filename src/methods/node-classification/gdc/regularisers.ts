import type { GdcSettings } from '.';

export interface Regulariser {
  /** What one draw of the edge mask covers: an entry in one block, an entry, both directions, or all that a node sends. */
  edges?: 'blocks' | 'entries' | 'symmetric' | 'senders' | 'walk';
  /** DropOut: a block for each channel, whose mask depends on the sender alone. */
  dropsChannels?: boolean;
  rates: 'beta' | 'point' | 'fixed';
}

export const REGULARISERS: Record<GdcSettings['regulariser'], Regulariser> = {
  bbgdc: { edges: 'blocks', rates: 'beta' },
  bbde: { edges: 'entries', rates: 'beta' },
  bde: { edges: 'entries', rates: 'point' },
  gdc: { edges: 'blocks', rates: 'fixed' },
  dropout: { dropsChannels: true, rates: 'fixed' },
  dropedge: { edges: 'symmetric', rates: 'fixed' },
  'dropout-dropedge': { edges: 'symmetric', dropsChannels: true, rates: 'fixed' },
  'node-sampling': { edges: 'senders', rates: 'fixed' },
  'random-walk': { edges: 'walk', rates: 'fixed' },
};

/** The hidden width is rounded up so that the blocks are equal. */
export function blockingOf({ regulariser, blocks, outputBlocks, width }: GdcSettings): {
  inputs: number;
  outputs: number;
  width: number;
} {
  if (REGULARISERS[regulariser].edges !== 'blocks') return { inputs: 1, outputs: 1, width };
  return { inputs: blocks, outputs: outputBlocks, width: blocks * Math.ceil(width / blocks) };
}
