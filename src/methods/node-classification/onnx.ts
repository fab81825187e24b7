import { graphOnnx } from '../../blocks/graph-networks/onnx';
import type { OnnxNetwork, Tensor } from '../../engine';
import type { ClassProblem } from '../../tasks/node-classification/types';

/** A network from the features to each node's class probabilities. */
export function classifierOnnx(
  { features, classes }: ClassProblem,
  scaling: 'rows' | 'none',
  probabilities: (x: Tensor) => Tensor,
  description = 'Classifies the nodes of this graph from their features.',
): OnnxNetwork {
  return graphOnnx({
    description,
    features,
    scaling,
    inputs: {},
    outputs: { probabilities: 'For each node, of each class.' },
    metadata: { classes },
    forward: (x) => ({ probabilities: probabilities(x) }),
  });
}
