// Prediction keeps the masks on: each pass draws its own π and Z.
import { softmax } from '../../../blocks/graph-networks/activations';
import { project } from '../../../blocks/graph-networks/layers';
import { randomKey, scan, slice, split, type Tensor } from '../../../engine';
import { likeliest } from '../../../tasks/node-classification/labels';
import type { Labels } from '../../../tasks/node-classification/types';
import { drawFor, forward, type Network, type Weights } from './network';

export type Passes = {
  /** [passes, nodes, classes] */
  probabilities: Tensor;
  /** [passes, entries, 1]: the first block of the second layer. */
  mask: Tensor | undefined;
};

export function maskedPasses(
  network: Network,
  { layers, rates }: Weights,
  count: number,
  seed: number,
): Passes {
  const projected = project(network.features, layers[0].weights);
  return scan(
    (key: Tensor) => {
      const [carry, drawKey] = split(key);
      const { logits, masks } = forward(network, layers, drawFor(network, rates, drawKey), projected);
      return {
        carry,
        output: {
          probabilities: softmax(logits),
          mask: masks.length > 0 ? slice(masks[1], 0, 1, 1) : undefined,
        },
      };
    },
    randomKey(seed, 'passes'),
    undefined,
    { length: count },
  ).outputs;
}

export function equalParts(values: Float64Array, count: number): Float64Array[] {
  const size = values.length / count;
  return Array.from({ length: count }, (_, i) => values.subarray(i * size, (i + 1) * size));
}

export interface Vote {
  /** The mean over the passes. */
  probabilities: Float64Array;
  /** The majority's class. The mean breaks a tie. */
  labels: Labels;
}

export function vote(passes: readonly Float64Array[], classes: number): Vote {
  const probabilities = new Float64Array(passes[0].length);
  for (const pass of passes) pass.forEach((p, i) => (probabilities[i] += p / passes.length));
  const votes = probabilities.map((p) => p / 2);
  for (const pass of passes)
    likeliest(pass, classes).forEach((label, node) => votes[node * classes + label]++);
  return { probabilities, labels: likeliest(votes, classes) };
}
