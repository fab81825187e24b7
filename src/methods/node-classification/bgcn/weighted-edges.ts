import { edgesOf, type Graph } from '../../../data/graph';

/** Each edge once, from its lower end. */
export function weightedEdgesOf(graph: Graph): { source: number[]; target: number[]; weight: number[] } {
  const weight: number[] = [];
  for (let node = 0; node < graph.size; node++)
    for (let entry = graph.rowStart[node]; entry < graph.rowStart[node + 1]; entry++)
      if (graph.neighbour[entry] > node) weight.push(graph.weight[entry]);
  return { ...edgesOf(graph), weight };
}
