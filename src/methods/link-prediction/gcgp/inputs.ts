// What the first kernel compares: the nodes' features, their node2vec vectors, or both.
import { denseFeatures, featureMatrix } from '../../../blocks/graph-networks/inputs';
import { node2vec } from '../../../blocks/node2vec';
import { pointsFrom, principalDirections, type Points } from '../../../blocks/points';
import { withAddedEdges, type Pairs } from '../../../data/graph';
import type { Features } from '../../../data/network/features';
import { concat, div, maximum, mean, sqrt, square, sub, tensor, type Tensor } from '../../../engine';
import { sparseProduct } from '../../../kernels';
import type { LinkProblem } from '../../../tasks/link-prediction/types';
import type { GcgpSettings } from '.';

/** How many of the inputs come from each source. */
export function inputWidths(
  { features: { names } }: LinkProblem,
  { inputs, components, dimensions }: GcgpSettings,
): { features: number; node2vec: number } {
  const features = inputs === 'node2vec' ? 0 : Math.min(names.length, components);
  return { features, node2vec: inputs === 'features' && features > 0 ? 0 : dimensions };
}

/** One scale for all columns, which keeps the distances in proportion. */
function standardised(x: Tensor): Tensor {
  const centred = sub(x, mean(x, 0));
  return div(centred, maximum(sqrt(mean(square(centred))), 1e-6));
}

/** The features, or where there are more than `width`, their principal components. */
function keptFeatures(features: Features, width: number): Tensor {
  if (features.names.length <= width) return denseFeatures(features);
  const matrix = featureMatrix(features, 'none');
  return sparseProduct(matrix, principalDirections(matrix, width));
}

/** Yields the share of node2vec that is done. */
export async function* inputsOf(
  problem: LinkProblem,
  nonLinks: Pairs,
  settings: GcgpSettings,
  seed: number,
): AsyncGenerator<number, Points, void> {
  const { graph, features } = problem;
  const widths = inputWidths(problem, settings);
  const parts = widths.features > 0 ? [keptFeatures(features, widths.features)] : [];
  if (widths.node2vec > 0) {
    const walked = settings.injectNegatives ? withAddedEdges(graph, nonLinks) : graph;
    const options = { ...settings, depth: widths.node2vec, length: settings.walkLength, seed };
    parts.push(tensor(yield* node2vec(walked, options), [graph.size, widths.node2vec]));
  }
  return pointsFrom(concat(parts.map(standardised), 1));
}
