// What a run will ask of the device, known before anything is compiled.
import type { NodeProblem } from '../../../tasks/node-regression/types';
import type { DgmrfSettings } from '.';

/** All that WebAssembly can address. */
export const MOST_DEVICE_BYTES = 2 ** 32;

/** The most that is held at once: for training, or for the two programs of a solve. The factors are measured from plans. */
export function deviceBytes(
  { graph, features }: Pick<NodeProblem, 'graph' | 'features'>,
  settings: DgmrfSettings,
): number {
  const [nodes, entries] = [graph.size, graph.neighbour.length];
  const columns = settings.features ? features.length : 0;
  const layers = settings.layers + settings.variationalLayers;
  const width = settings.samples + Number(settings.optimiser === 'balanced');
  const training = 11 * entries + nodes * (60 + 4 * columns + 10 * layers + width * (38 + 19 * layers));
  const solving = 24 * entries + nodes * (320 + 33 * columns + 20 * settings.layers);
  return Math.max(training, solving);
}
