// The observed edges that a model believes least, and the absent ones that it believes most.
import { edgesOf, neighboursOf, type EdgeList, type Graph } from '../../../data/graph';
import type { RankedPairs } from '../../../tasks/node-classification/types';

const LISTED = 50;
const CORE_NODES = 60;

export interface Ranking {
  valueName: string;
  valueOf: (source: number, target: number) => number;
}

type Pair = RankedPairs['pairs'][number];

/** `sign` is 1 to put the lowest values first. */
function ranked({ source, target }: EdgeList, { valueOf }: Ranking, sign: number): Pair[] {
  return Array.from(source, (from, i) => ({
    source: from,
    target: target[i],
    value: valueOf(from, target[i]),
  })).toSorted((a, b) => sign * (a.value - b.value));
}

export function suspectEdges(graph: Graph, ranking: Ranking, worst: 'lowest' | 'highest'): RankedPairs {
  return {
    name: 'suspect-edges',
    title: 'Least likely edges',
    valueName: ranking.valueName,
    pairs: ranked(edgesOf(graph), ranking, worst === 'lowest' ? 1 : -1).slice(0, LISTED),
  };
}

/** The candidates list each pair once. */
export function missingEdges(graph: Graph, candidates: EdgeList, ranking: Ranking): RankedPairs {
  const pairs: Pair[] = [];
  for (const pair of ranked(candidates, ranking, -1)) {
    if (!neighboursOf(graph, pair.source).includes(pair.target)) pairs.push(pair);
    if (pairs.length === LISTED) break;
  }
  return { name: 'missing-edges', title: 'Most likely missing edges', valueName: ranking.valueName, pairs };
}

/**
 * Both lists, for a model in which the chance of a link grows with its ends' `affinity` [nodes, classes] to one class.
 * Missing edges are sought among the nodes with most of it, since all pairs would cost N².
 */
export function listsByChance(
  graph: Graph,
  affinity: Float64Array,
  chance: Ranking['valueOf'],
): RankedPairs[] {
  const { size } = graph;
  const classes = affinity.length / size;
  const nodes = Array.from({ length: size }, (_, node) => node);
  const codes = new Set<number>();
  for (let k = 0; k < classes; k++) {
    const core = nodes
      .toSorted((a, b) => affinity[b * classes + k] - affinity[a * classes + k])
      .slice(0, CORE_NODES);
    for (const a of core) for (const b of core) if (a < b) codes.add(a * size + b);
  }
  const candidates = {
    source: Array.from(codes, (code) => Math.floor(code / size)),
    target: Array.from(codes, (code) => code % size),
  };
  const ranking = { valueName: 'probability', valueOf: chance };
  return [suspectEdges(graph, ranking, 'lowest'), missingEdges(graph, candidates, ranking)];
}
