import { gpvar } from '../src/data/catalog/simulate-gpvar';
import type { Settings } from '../src/methods/method';
import { readData } from '../src/notebook/load-data';
import { spaceTime } from '../src/tasks/space-time';
import { growsLinearly } from './growth';

/** The forecasters learn from batches of windows, so only their tables grow. */
const BRIEF: Record<string, Settings> = {
  'st-dgmrf': { steps: 20 },
  // Training reads every step, and not a stretch of them.
  'st-vgp': { steps: 5, span: 0 },
  'flow-forecast': { steps: 20 },
  'sparse-graph-learning': { steps: 20 },
};

export function sensorScaling(): Promise<boolean> {
  return growsLinearly('Learning at 30 sites', [100, 800], BRIEF, async (rows) => ({
    data: await readData(spaceTime, { files: gpvar(rows), target: [], controls: [], seed: 0, logs: [] }),
    split: { share: 0.2 },
  }));
}
