// The views as BayReL needs them: over the same samples, with neighbours for every feature, and with signs that agree.
import { nearestNodes, squaredDistancesOf } from '../../../blocks/graph-learning/nearest';
import { buildGraph, edgesOf, hasEdge, neighboursOf, relativeWeights } from '../../../data/graph';
import type { View } from '../../../data/views/view';
import type { Backend } from '../../../engine';
import type { RelationProblem } from '../../../tasks/relations/types';
import { graphIn, readingsOf } from '../observed';
import { pairedViews } from '../paired';
import type { BayrelSettings } from '.';
import { edgesAgreeInSign, withAlignedSigns } from './signs';

/** In a small view, more neighbours than this share of it would join unrelated features. */
const LARGEST_SHARE_JOINED = 1 / 6;

/** A feature with too few neighbours gets the most correlated others, which are its nearest, since all are standardised. */
export async function withNeighbours(backend: Backend, view: View, wanted: number): Promise<View> {
  const size = view.features.length;
  const count = Math.min(wanted, Math.floor(size * LARGEST_SHARE_JOINED));
  if (count === 0) return view;
  const given = graphIn(view) ?? buildGraph(size, { source: [], target: [] }).graph;
  const edges = edgesOf({ ...given, weight: relativeWeights(given) });
  const { node } = await nearestNodes(backend, size, squaredDistancesOf(readingsOf(view).x), count);
  for (let i = 0; i < size; i++) {
    const strangers = node.subarray(i * count, (i + 1) * count).filter((j) => !hasEdge(given, i, j));
    for (const j of strangers.subarray(0, Math.max(count - neighboursOf(given, i).length, 0))) {
      edges.source.push(i);
      edges.target.push(j);
      edges.weight.push(1);
    }
  }
  return { ...view, graph: buildGraph(size, edges).graph };
}

export async function prepareViews(
  problem: RelationProblem,
  { neighbours, sign }: Pick<BayrelSettings, 'neighbours' | 'sign'>,
  backend: Backend,
): Promise<View[]> {
  const paired = pairedViews(problem);
  const keepsSigns = sign === 'signed' || (sign === 'by-graph' && edgesAgreeInSign(paired));
  const views: View[] = [];
  for (const view of keepsSigns ? paired : await withAlignedSigns(backend, paired))
    views.push(await withNeighbours(backend, view, neighbours));
  return views;
}
