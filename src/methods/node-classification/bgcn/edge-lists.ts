// The observed edges that a model believes least, and the absent ones that it believes most.
import { edgesOf, neighboursOf, type EdgeList, type Graph } from '../../../data/graph';
import { range } from '../../../data/vectors';
import type { RankedPairs } from '../../../tasks/node-classification/types';

const LISTED = 50;
const CORE_NODES = 60;

type PairValue = (source: number, target: number) => number;

/** The candidates for missing edges list each pair once. */
export function edgeLists(
  graph: Graph,
  candidates: EdgeList,
  valueName: 'probability' | 'distance',
  valueOf: PairValue,
): RankedPairs[] {
  const sign = valueName === 'distance' ? 1 : -1;
  const likeliestFirst = ({ source, target }: EdgeList): RankedPairs['pairs'] =>
    Array.from(source, (from, i) => ({
      source: from,
      target: target[i],
      value: valueOf(from, target[i]),
    })).toSorted((a, b) => sign * (a.value - b.value));
  const suspect = likeliestFirst(edgesOf(graph)).slice(-LISTED).toReversed();
  const missing = likeliestFirst(candidates)
    .filter(({ source, target }) => !neighboursOf(graph, source).includes(target))
    .slice(0, LISTED);
  return [
    { name: 'suspect-edges', title: 'Least likely edges', valueName, pairs: suspect },
    { name: 'missing-edges', title: 'Most likely missing edges', valueName, pairs: missing },
  ];
}

/** The pairs among the nodes with most `affinity` [nodes, classes] to each class, since all pairs would cost N². */
export function corePairs(size: number, affinity: Float64Array): EdgeList {
  const classes = affinity.length / size;
  const nodes = range(size);
  const codes = new Set<number>();
  for (let k = 0; k < classes; k++) {
    const core = nodes
      .toSorted((a, b) => affinity[b * classes + k] - affinity[a * classes + k])
      .slice(0, CORE_NODES);
    for (const a of core) for (const b of core) if (a < b) codes.add(a * size + b);
  }
  return {
    source: Array.from(codes, (code) => Math.floor(code / size)),
    target: Array.from(codes, (code) => code % size),
  };
}
