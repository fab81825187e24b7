// J(Ĝ, G): the observed graph, with its unobserved entries taken from the inferred one.
import { edgesOf, hasEdge, pairsAt, withAddedEdges, type Graph, type Pairs } from '../../../data/graph';
import type { NodeMap } from '../../../tasks/link-prediction/types';
import { bestFirst } from '../../../tasks/ranking';

/** The map shows the strongest added edges: so many times the observed number. */
const SHOWN_DENSITIES = [0.05, 0.1, 0.25, 0.5, 1];

/** The strongest first. */
export interface AddedEdges extends Pairs {
  weight: Float64Array;
}

export function addedEdges(observed: Graph, inferred: Graph): AddedEdges {
  const edges = edgesOf(inferred);
  const order = bestFirst(edges.weight).filter(
    (edge) => !hasEdge(observed, edges.source[edge], edges.target[edge]),
  );
  return { ...pairsAt(edges, order), weight: Float64Array.from(order, (edge) => edges.weight[edge]) };
}

export function filledGraph(observed: Graph, added: AddedEdges, trust: number): Graph {
  return withAddedEdges(observed, { ...added, weight: added.weight.map((weight) => trust * weight) });
}

export function addedEdgesMap({ size, neighbour }: Graph, { source, target, weight }: AddedEdges): NodeMap {
  const gained = new Float64Array(size);
  weight.forEach((value, edge) => {
    gained[source[edge]] += value;
    gained[target[edge]] += value;
  });
  const counts = SHOWN_DENSITIES.map((times) =>
    Math.min(weight.length, Math.ceil((times * neighbour.length) / 2)),
  );
  return {
    title: 'Inferred edges',
    caption: `The encoder reads ${weight.length.toLocaleString('en-US')} weighted edges beside the observed ones. The slider adds the weaker ones, which are drawn fainter.`,
    valueName: 'weight gained',
    slider: 'Edges',
    opensAt: 2,
    frames: [...new Set(counts)].map((count) => ({
      label: `the strongest ${count}`,
      values: gained,
      edges: {
        source: source.slice(0, count),
        target: target.slice(0, count),
        weight: weight.slice(0, count).map((value) => value / weight[0]),
      },
    })),
  };
}
