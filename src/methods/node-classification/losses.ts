import { logSoftmax } from '../../blocks/graph-networks/activations';
import { full, mul, sum, tensor, type Tensor } from '../../engine';
import { SparsePattern, sparseProduct } from '../../kernels';
import { labelledNodes, oneHot } from '../../tasks/node-classification/labels';
import type { Labels } from '../../tasks/node-classification/types';

/** The mean over the labelled nodes, for logits [nodes, classes]. */
export function crossEntropy(logits: Tensor, labels: Labels): Tensor {
  const nodes = labelledNodes(labels);
  const [size, classes] = logits.shape;
  const rows = new Uint32Array(nodes.length + 1).map((_, i) => i);
  const picking = {
    pattern: new SparsePattern(rows, Uint32Array.from(nodes), size),
    values: full([nodes.length], 1),
  };
  const targets = tensor(
    oneHot(
      Int32Array.from(nodes, (node) => labels[node]),
      classes,
    ),
    [nodes.length, classes],
  );
  return mul(sum(mul(logSoftmax(sparseProduct(picking, logits)), targets)), -1 / nodes.length);
}

/** The mean over the known nodes plus that over the guessed ones, so that a few real labels weigh as much as all the guesses. Inductive training guesses none. */
export function lossWeights(training: Labels, inductive = false): Float64Array {
  const count = labelledNodes(training).length;
  return Float64Array.from(training, (label) =>
    label >= 0 ? 1 / count : inductive ? 0 : 1 / (training.length - count),
  );
}
