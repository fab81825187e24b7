import { softmax } from '../../../blocks/graph-networks/activations';
import { graphOnnx } from '../../../blocks/graph-networks/onnx';
import { randomKey, split, type OnnxNetwork } from '../../../engine';
import type { ClassProblem } from '../../../tasks/node-classification/types';
import { drawFor, forward } from './network';
import type { Trained } from './training';

export function maskedOnnx(
  { features, classes }: ClassProblem,
  { network, weights: { layers, rates } }: Trained,
  seed: number,
): OnnxNetwork {
  return graphOnnx({
    description: 'One pass with fresh masks. A prediction is the mean over many, each with its own noise.',
    features,
    scaling: 'none',
    inputs: {},
    outputs: { probabilities: 'For each node, of each class.' },
    metadata: { classes },
    key: split(randomKey(seed, 'passes'))[1],
    // A rounding error could flip a mask.
    isPrecise: true,
    forward: (x, _, key) => ({
      probabilities: softmax(
        forward({ ...network, features: x }, layers, drawFor(network, rates, key)).logits,
      ),
    }),
  });
}
