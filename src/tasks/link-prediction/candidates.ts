// The likeliest missing links, when the user names no pairs.
import { counted } from '../../data/errors';
import { edgeCount, hasEdge, pairsAt, type Graph, type Pairs } from '../../data/graph';
import { bestFirst } from '../ranking';
import type { Effort } from '../task';
import { pairsSharingNeighbours } from './neighbours';
import { allNonLinks, pairCount, pairsWhere } from './pairs';
import type { LinkModel } from './types';

export const MOST_CANDIDATES = 1000;
/** Up to this many pairs, the model scores every one. */
const MOST_SCORED = { draft: 2000, full: 130_000 };
/** Up to this many nodes, a model that can search all pairs does so. */
const MOST_SEARCHED = 20_000;

/** The search sees only the training graph. The edges that the user has are then struck from what it finds. */
export async function bestCandidates(
  whole: Graph,
  training: Graph,
  model: LinkModel,
  effort: Effort,
): Promise<{ pairs: Pairs; warnings: string[] }> {
  const warnings: string[] = [];
  const shortlist = async (): Promise<Pairs> => {
    if (pairCount(whole.size) <= MOST_SCORED[effort]) return allNonLinks(training);
    if (effort === 'full' && model.search && whole.size <= MOST_SEARCHED)
      return model.search(MOST_CANDIDATES + edgeCount(whole) - edgeCount(training));
    const near = pairsSharingNeighbours(training, MOST_SCORED[effort]);
    warnings.push(
      `The graph has too many pairs to score them all, so the candidates come from the ${counted(near.source.length, 'pair')} with the most neighbours in common. Give a file of pairs to score others.`,
    );
    return near;
  };
  const missing = pairsWhere(await shortlist(), (i, j) => !hasEdge(whole, i, j));
  if (missing.source.length <= MOST_CANDIDATES) return { pairs: missing, warnings };
  const { score } = await model.score(missing, 'draft');
  return { pairs: pairsAt(missing, bestFirst(score).subarray(0, MOST_CANDIDATES)), warnings };
}
