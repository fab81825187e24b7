import { useState } from 'react';
import { FEWEST_KNOWN_VALUES } from '../../tasks/node-regression';
import type { NodeRegression, NodeSplit } from '../../tasks/node-regression/types';
import type { RunHandle } from '../worker/use-run';

interface Brush {
  heldOut?: Uint8Array;
  paint: (nodes: number[], hide: boolean) => void;
  /** Absent while the split is the one that the model was trained on. */
  undo?: () => void;
}

/** The run's split as the user has painted it. A new run starts clean. */
export function useBrush({ state: { data, split }, worker }: RunHandle<NodeRegression>): Brush {
  const [painted, setPainted] = useState<{ over: NodeSplit; heldOut: Uint8Array }>();
  const own = painted?.over === split ? painted?.heldOut : undefined;
  const heldOut = own ?? split?.heldOut;
  if (!data || !split || !heldOut || !worker) return { heldOut, paint: () => {} };

  const { values } = data.target;
  const paint = (nodes: number[], hide: boolean): void => {
    const changed = nodes.filter((node) => !Number.isNaN(values[node]) && heldOut[node] !== Number(hide));
    const next = heldOut.slice();
    for (const node of changed) next[node] = Number(hide);
    const left = values.filter((value, node) => !Number.isNaN(value) && !next[node]).length;
    if (changed.length === 0 || left < FEWEST_KNOWN_VALUES) return;
    setPainted({ over: split, heldOut: next });
    const brushed: NodeSplit = { ...split, heldOut: next };
    void worker.setSplit(brushed);
  };
  const undo = (): void => {
    setPainted(undefined);
    void worker.setSplit(split);
  };
  return { heldOut, paint, undo: own && undo };
}
