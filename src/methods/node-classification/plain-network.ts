// An ordinary graph network, trained on the known labels. The baselines are this, and other methods start from it.
import { softmax } from '../../blocks/graph-networks/activations';
import { featureMatrix, neighbourhoodsOf } from '../../blocks/graph-networks/inputs';
import type { GraphLayer } from '../../blocks/graph-networks/layers';
import {
  applyGraphNetwork,
  halfSquares,
  newGraphNetwork,
  type Architecture,
} from '../../blocks/graph-networks/network';
import { add, HostRandom, leavesOf, mul, type Tensor } from '../../engine';
import type { ClassProblem, Labels } from '../../tasks/node-classification/types';
import { crossEntropy } from './losses';
import type { Selection } from './selection';

export interface PlainNetwork extends Omit<Architecture, 'outputs'> {
  scaling: 'rows' | 'none';
  decay: number;
  /** Kipf and Welling penalise the first layer's weights alone. */
  decays: 'first' | 'all';
  selfWeight?: number;
}

/** What `trainSelecting` needs of a model. */
export function plainNetwork(
  problem: ClassProblem,
  labels: Labels,
  network: PlainNetwork,
  seed: number,
): Pick<Selection<GraphLayer[]>, 'start' | 'loss'> & {
  probabilities: (layers: GraphLayer[], x?: Tensor) => Tensor;
} {
  const architecture = { ...network, outputs: problem.classes.length };
  const graph = neighbourhoodsOf(problem.graph, network.selfWeight);
  const features = featureMatrix(problem.features, network.scaling);
  return {
    start: newGraphNetwork(architecture, features, new HostRandom(seed, 'weights')),
    loss: (layers, key) =>
      add(
        crossEntropy(applyGraphNetwork(architecture, layers, graph, features, key), labels),
        mul(halfSquares(network.decays === 'first' ? [layers[0].weights] : leavesOf(layers)), network.decay),
      ),
    probabilities: (layers, x) => softmax(applyGraphNetwork(architecture, layers, graph, x ?? features)),
  };
}
