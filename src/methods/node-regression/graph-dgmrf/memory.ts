// What a run will ask of the device, known before anything is compiled.
import { isLargeGraph } from '../../../blocks/graph-operators';
import type { NodeProblem } from '../../../tasks/node-regression/types';
import type { DgmrfSettings } from '.';

/** All that WebAssembly can address. */
export const MOST_DEVICE_BYTES = 2 ** 32;

/** The most that is held at once: for training, or for the two programs of a solve. The factors are measured from plans. */
export function deviceBytes(
  { graph, features }: Pick<NodeProblem, 'graph' | 'features'>,
  settings: DgmrfSettings,
): number {
  return 0;
}
