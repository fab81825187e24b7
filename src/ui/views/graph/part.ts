// What is drawn of a graph that is too large to draw whole.
import { buildGraph, neighboursOf, type Graph } from '../../../data/graph';

export const MOST_DOTS = 10_000;
const MOST_IN_NEIGHBOURHOOD = 2000;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** One from each of `count` equal runs of the numbers below `size`. A fixed stride would make stripes on a grid. */
export function evenSample(size: number, count: number): number[] {
  const length = Math.min(size, count);
  const startOf = (run: number): number => Math.floor((run * size) / length);
  return Array.from(
    { length },
    (_, run) =>
      startOf(run) + Math.floor(((run * run * GOLDEN_RATIO) % 1) * (startOf(run + 1) - startOf(run))),
  );
}

/** The nodes nearest to the first one that has an edge, and then to the next if its component is small. */
export function neighbourhood(graph: Graph, count = MOST_IN_NEIGHBOURHOOD): number[] {
  const found = new Set<number>();
  for (let root = 0; root < graph.size && found.size < count; root++) {
    if (found.has(root) || neighboursOf(graph, root).length === 0) continue;
    const reached = new Set([root]);
    for (const node of reached) {
      if (found.add(node).size === count) break;
      for (const next of neighboursOf(graph, node).subarray(0, count))
        if (reached.size < count) reached.add(next);
    }
  }
  return [...found];
}

/** The given nodes, numbered by their place in the list, with the edges among them. */
export function subgraph(graph: Graph, nodes: readonly number[]): Graph {
  const placeOf = new Map(nodes.map((node, place) => [node, place]));
  const edges: Record<'source' | 'target', number[]> = { source: [], target: [] };
  nodes.forEach((node, place) => {
    for (const neighbour of neighboursOf(graph, node)) {
      const other = placeOf.get(neighbour) ?? -1;
      if (other < place) continue;
      edges.source.push(place);
      edges.target.push(other);
    }
  });
  return buildGraph(nodes.length, edges).graph;
}
