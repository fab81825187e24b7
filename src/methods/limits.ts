import { InputError } from '../data/errors';
import type { Graph } from '../data/graph';
import type { Features } from '../data/network/features';

/** With their gradients and temporaries, this many numbers fit the 2 GiB that a plan may have. */
const MOST_NUMBERS = 60_000_000;

/** `cure` is a sentence. */
export function assertNumbersFit(method: string, numbers: number, subject: string, cure: string): void {
  if (numbers > MOST_NUMBERS)
    throw new InputError(
      `${method} would keep ${Math.ceil(numbers / 1e6)} million numbers for ${subject}, and its limit is ${MOST_NUMBERS / 1e6} million. ${cure}`,
    );
}

/** The numbers that a network keeps for each node, edge direction and feature. */
export interface Footprint {
  perNode: number;
  perEntry?: number;
  perFeature: number;
}

export function assertNetworkFits(
  method: string,
  { graph, features }: { graph: Graph; features: Features },
  { perNode, perEntry = 1, perFeature }: Footprint,
  cure: string,
): void {
  const numbers =
    graph.size * perNode +
    (graph.neighbour.length + graph.size) * perEntry +
    (features.names.length || graph.size) * perFeature +
    features.value.length;
  assertNumbersFit(method, numbers, 'this graph', cure);
}

/** Without features, a network's first layer has weights for each node. */
export function lacksFeatures({ features }: { features: { names: readonly string[] } }): boolean {
  return features.names.length === 0;
}
