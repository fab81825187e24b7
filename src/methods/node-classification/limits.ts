import { InputError } from '../../data/errors';
import type { ClassProblem } from '../../tasks/node-classification/types';

/** With their gradients and temporaries, this many numbers fit the 2 GiB that a plan may have. */
const MOST_NUMBERS = 60_000_000;

/** Refuses a network that keeps too many numbers for each node, edge direction and feature. */
export function assertFits(
  method: string,
  { graph, features }: ClassProblem,
  { perNode, perEntry = 1, perFeature }: { perNode: number; perEntry?: number; perFeature: number },
): void {
  const numbers =
    graph.size * perNode +
    (graph.neighbour.length + graph.size) * perEntry +
    (features.names.length || graph.size) * perFeature +
    features.value.length;
  if (numbers > MOST_NUMBERS)
    throw new InputError(
      `${method} would keep ${Math.ceil(numbers / 1e6)} million numbers for this graph, and its limit is ${MOST_NUMBERS / 1e6} million. Use fewer hidden units or layers, or label-spreading.`,
    );
}
