import { reachesKnown, type Graph } from '../data/graph';
import { momentsOf } from '../data/statistics';
import type { FieldPosterior } from './gaussian-field';
import { toUserUnits, type Scaling } from './scaling';

interface Observed {
  graph: Graph;
  known: Float64Array;
  scaling: Scaling;
  noiseSd: number;
  /** Whether anything but the graph informs the mean. */
  hasFeatures?: boolean;
}

/**
 * A field's posterior in the user's units, with the noise added. A field has nothing to go on at a node
 * with no path to a known value, so such a node gets the mean and spread of the known values.
 */
export function predictNodes(
  posterior: FieldPosterior,
  { graph, known, scaling, noiseSd, hasFeatures = false }: Observed,
): { mean: Float64Array; sd: Float64Array; samples: Float64Array[]; warnings: string[] } {
  const reaches = reachesKnown(graph, known);
  const overall = momentsOf(known);
  const fieldMean = toUserUnits(posterior.mean.subarray(0, graph.size), scaling);
  const mean = fieldMean.map((value, node) => (reaches[node] || hasFeatures ? value : overall.mean));
  const sd = mean.map((_, node) =>
    reaches[node]
      ? scaling.scale * Math.sqrt(posterior.variance[node] + noiseSd ** 2)
      : overall.sd || scaling.scale,
  );
  const samples = posterior.deviations.map((deviation) =>
    mean.map((value, node) => {
      const scale = reaches[node] ? scaling.scale : sd[node] / Math.sqrt(posterior.variance[node]);
      return value + scale * deviation[node];
    }),
  );
  return { mean, sd, samples, warnings: posterior.warnings };
}
