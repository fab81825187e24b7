import { neighboursOf, type Graph } from '../../data/graph';
import type { CloserLook } from '../../tasks/link-prediction/types';
import { probabilityColours, valueColours } from '../views/colours';
import type { Colouring } from '../views/graph/paint';

export function byDegree(title: string, graph: Graph): Colouring {
  const values = new Float64Array(graph.size).map((_, node) => neighboursOf(graph, node).length);
  return { title, label: 'neighbours', values, colours: valueColours(values) };
}

/** A ring grows with the width of the interval. */
export function byLinkTo(id: string, { node, links: { p, interval } }: CloserLook): Colouring {
  return {
    title: `Links of ${id}`,
    label: interval ? 'probability; a wider ring is less sure' : 'probability',
    values: p.with(node, NaN),
    colours: probabilityColours,
    rings: interval && interval[1].map((high, other) => high - interval[0][other]),
  };
}
