import { neighboursOf, type Graph } from '../../data/graph';

/**
 * The edges on the shortest path between each pair of nodes, over the largest such count, as [nodes, nodes].
 * Nodes with no path between them are one step further apart than any others.
 */
export function normalisedPathLengths(graph: Graph): Float64Array {
  const { size } = graph;
  const lengths = new Float64Array(size * size).fill(-1);
  let longest = 0;
  for (let root = 0; root < size; root++) {
    const row = lengths.subarray(root * size, (root + 1) * size);
    const reached = [root];
    row[root] = 0;
    for (const node of reached) {
      if (reached.length === size) break;
      for (const next of neighboursOf(graph, node)) {
        if (row[next] >= 0) continue;
        row[next] = row[node] + 1;
        longest = Math.max(longest, row[next]);
        reached.push(next);
      }
    }
  }
  const unit = lengths.includes(-1) ? longest + 1 : Math.max(longest, 1);
  return lengths.map((length) => (length < 0 ? 1 : length / unit));
}
