// How well uncertainty tells right from wrong, and how smooth a layer's output is.
import { graphOperators } from '../../../blocks/graph-operators';
import type { Graph } from '../../../data/graph';
import {
  div,
  evaluate,
  full,
  maximum,
  mul,
  square,
  sub,
  sum,
  type Backend,
  type Tensor,
} from '../../../engine';
import { lanczos, lanczosRule, sparseProduct } from '../../../kernels';
import { entropies, labelledNodes } from '../../../tasks/node-classification/labels';
import type { Labels } from '../../../tasks/node-classification/types';
import { evenlySpaced } from '../../../tasks/pictures';

const LANCZOS_STEPS = 40;
export const THRESHOLDS = evenlySpaced(0, 1, 21);

/**
 * PAvPU: the share of the nodes in `truth` that are right and certain, or wrong and uncertain.
 * Certain means an entropy below the threshold, which goes from the least entropy to the greatest.
 */
export function pavpu(
  { probabilities, labels }: { probabilities: Float64Array; labels: Labels },
  truth: Labels,
  thresholds = THRESHOLDS,
): Float64Array {
  const entropy = entropies(probabilities, probabilities.length / truth.length);
  const nodes = labelledNodes(truth);
  const sorted = Float64Array.from(nodes, (node) => entropy[node]).toSorted();
  return thresholds.map((share) => {
    const limit = (1 - share) * sorted[0] + share * sorted[sorted.length - 1];
    return (
      nodes.filter((node) => (labels[node] === truth[node]) === entropy[node] < limit).length / nodes.length
    );
  });
}

/** TV(H) = |H − A H / λ_max|² / |H|². A low value means an over-smoothed H. */
export async function totalVariationOn(graph: Graph, backend: Backend): Promise<(h: Tensor) => Tensor> {
  const { adjacency } = graphOperators(graph, 'relative');
  // The leading eigenvector has no negative entry, so a start of ones cannot miss it.
  const bands = lanczos(
    (x) => sparseProduct(adjacency, x),
    full([graph.size, 1], 1),
    Math.min(LANCZOS_STEPS, graph.size),
  );
  const largest = Math.max(...lanczosRule(await evaluate(backend, bands)).nodes) || 1;
  return (h) =>
    div(sum(square(sub(h, mul(sparseProduct(adjacency, h), 1 / largest)))), maximum(sum(square(h)), 1e-30));
}
