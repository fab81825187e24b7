import { useState } from 'react';
import type { RunHandle } from '../worker/use-run';

interface Split {
  heldOut: Uint8Array;
  isShown?: boolean;
  warnings: string[];
}

export interface Hidden {
  heldOut?: Uint8Array;
  /** Sets the given entries of the split to hidden (1) or known (0). */
  set: (entries: readonly number[], value: 0 | 1) => void;
  /** Absent while the split is the one that the model was trained on. */
  undo?: () => void;
}

/** A run's split as the user has painted it. A new run starts clean. */
export function useHidden(split: Split | undefined, worker: RunHandle['worker']): Hidden {
  const [painted, setPainted] = useState<{ over: Split; heldOut: Uint8Array }>();
  const own = painted?.over === split ? painted?.heldOut : undefined;
  const heldOut = own ?? split?.heldOut;
  if (!split || !heldOut || !worker) return { heldOut, set: () => {} };

  const set: Hidden['set'] = (entries, value) => {
    if (entries.every((entry) => heldOut[entry] === value)) return;
    const brushed: Split = { ...split, heldOut: heldOut.slice(), isShown: true };
    for (const entry of entries) brushed.heldOut[entry] = value;
    setPainted({ over: split, heldOut: brushed.heldOut });
    void worker.setSplit(brushed);
  };
  const undo = (): void => {
    setPainted(undefined);
    void worker.setSplit(split);
  };
  return { heldOut, set, undo: own && undo };
}
