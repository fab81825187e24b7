// What a run will ask of the device, known before anything is compiled.
import { counted, InputError } from '../../../data/errors';
import { edgeCount } from '../../../data/graph';
import { MOST_NODES_FOR_EIGENVALUES } from '../../../kernels';
import type { NodeProblem } from '../../../tasks/node-regression/types';
import type { DgmrfSettings } from '.';

/** All that WebAssembly can address. */
const MOST_DEVICE_BYTES = 2 ** 32;
const MOST_FEATURES = 1000;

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

export function check({ graph, features }: NodeProblem, settings: DgmrfSettings): void {
  if (settings.logDet === 'eigen' && graph.size > MOST_NODES_FOR_EIGENVALUES) {
    const size = `${Math.ceil((4 * graph.size ** 2) / 2 ** 20)} MiB`;
    throw new InputError(
      `logDet=eigen takes at most ${counted(MOST_NODES_FOR_EIGENVALUES, 'node')}; ${counted(graph.size, 'node')} would need ${size}. Use logDet=lanczos or series.`,
    );
  }
  if (settings.features && features.length > MOST_FEATURES) {
    throw new InputError(
      `graph-dgmrf takes at most ${counted(MOST_FEATURES, 'feature')}, not ${features.length}. Set features=false, or use igmrf.`,
    );
  }
  const bytes = deviceBytes({ graph, features }, settings);
  if (bytes > MOST_DEVICE_BYTES) {
    throw new InputError(
      `graph-dgmrf on ${counted(graph.size, 'node')} and ${counted(edgeCount(graph), 'edge')} would need about ${(bytes / 2 ** 30).toFixed(1)} GiB, and the limit is ${MOST_DEVICE_BYTES / 2 ** 30} GiB. Use fewer layers, samples or features, or use label-propagation.`,
    );
  }
}
