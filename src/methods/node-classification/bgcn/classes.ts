// How a graph's edges fall among the classes of a labelling.
import { neighboursOf, type Graph } from '../../../data/graph';
import type { Labels } from '../../../tasks/node-classification/types';
import { membersOf } from '../../../tasks/node-classification/labels';

/** [nodes, classes]: how many neighbours each node has in each class. */
export function neighbourClasses(graph: Graph, labels: Labels, classes: number): Float64Array {
  const counts = new Float64Array(graph.size * classes);
  for (let node = 0; node < graph.size; node++)
    for (const other of neighboursOf(graph, node)) counts[node * classes + labels[other]]++;
  return counts;
}

/** The share of each class's pairs that are linked; 0 if it has none. */
export function classDensities(graph: Graph, labels: Labels, classes: number): number[] {
  const counts = neighbourClasses(graph, labels, classes);
  return membersOf(labels, classes).map(
    (nodes, k) =>
      nodes.reduce((ends, node) => ends + counts[node * classes + k], 0) /
      Math.max(1, nodes.length * (nodes.length - 1)),
  );
}
