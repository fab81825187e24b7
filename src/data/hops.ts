import { neighboursOf, type Graph } from './graph';

/** The fewest edges from the root to each node, or −1 where there is no path. */
export function hopsFrom(graph: Graph, root: number): Float64Array {
  const hops = new Float64Array(graph.size).fill(-1);
  const reached = [root];
  hops[root] = 0;
  for (const node of reached) {
    if (reached.length === graph.size) break;
    for (const next of neighboursOf(graph, node)) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[node] + 1;
      reached.push(next);
    }
  }
  return hops;
}
