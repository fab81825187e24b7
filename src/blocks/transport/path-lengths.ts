import type { Graph } from '../../data/graph';
import { hopsFrom } from '../../data/hops';

/**
 * The edges on the shortest path between each pair of nodes, over the largest such count, as [nodes, nodes].
 * Nodes with no path between them are one step further apart than any others.
 */
export function normalisedPathLengths(graph: Graph): Float64Array {
  const { size } = graph;
  const lengths = new Float64Array(size * size);
  for (let root = 0; root < size; root++) lengths.set(hopsFrom(graph, root), root * size);
  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  const unit = lengths.includes(-1) ? longest + 1 : Math.max(longest, 1);
  return lengths.map((length) => (length < 0 ? 1 : length / unit));
}
