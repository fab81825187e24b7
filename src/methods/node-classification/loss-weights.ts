import { labelledNodes } from '../../tasks/node-classification/labels';
import type { Labels } from '../../tasks/node-classification/types';

/** The mean over the known nodes plus that over the guessed ones, so that a few real labels weigh as much as all the guesses. Inductive training guesses none. */
export function lossWeights(training: Labels, inductive = false): Float64Array {
  const count = labelledNodes(training).length;
  return Float64Array.from(training, (label) =>
    label >= 0 ? 1 / count : inductive ? 0 : 1 / (training.length - count),
  );
}
