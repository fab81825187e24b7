// The index ranks the pairs. A logistic curve, p = sigmoid(a + b log(1 + index)), makes it a probability.
import { sparseProductProbe } from '../../../blocks/graph-operators';
import { edgeCount, edgesOf, type EdgeList } from '../../../data/graph';
import { logistic } from '../../../data/statistics';
import { HostRandom, type Probe } from '../../../engine';
import { adamicAdarIndex, pairsSharingNeighbours } from '../../../tasks/link-prediction/neighbours';
import { drawNonLinks } from '../../../tasks/link-prediction/pairs';
import type { LinkModel, LinkProblem } from '../../../tasks/link-prediction/types';
import { remember } from '../../memory';
import type { FitContext, Fitting } from '../../method';

const MOST_EDGES_FITTED = 20_000;
const NEWTON_STEPS = 30;
/** A prior N(0, 1 / RIDGE) on a and b keeps them finite where the index separates the pairs. */
const RIDGE = 0.1;
/** So that p keeps the order of the index even on a graph where it misleads. */
const LEAST_SLOPE = 0.01;

export function logisticCurve(
  positives: Float64Array,
  negatives: Float64Array,
): { intercept: number; slope: number } {
  let [intercept, slope] = [0, 0];
  for (let step = 0; step < NEWTON_STEPS; step++) {
    let [ga, gb, haa, hab, hbb] = [-RIDGE * intercept, -RIDGE * slope, RIDGE, 0, RIDGE];
    for (const [label, values] of [negatives, positives].entries()) {
      for (const x of values) {
        const p = logistic(intercept + slope * x);
        const weight = p * (1 - p);
        [ga, gb] = [ga + label - p, gb + (label - p) * x];
        [haa, hab, hbb] = [haa + weight, hab + weight * x, hbb + weight * x * x];
      }
    }
    const determinant = haa * hbb - hab * hab;
    intercept += (hbb * ga - hab * gb) / determinant;
    slope += (haa * gb - hab * ga) / determinant;
  }
  return { intercept, slope: Math.max(slope, LEAST_SLOPE) };
}

export function probe({ graph }: LinkProblem): Probe {
  return sparseProductProbe(graph, 1);
}

export async function* fit(
  { graph }: LinkProblem,
  _settings: unknown,
  context: FitContext,
): Fitting<LinkModel> {
  yield { phase: 'Counting common neighbours', step: 0, steps: 1 };
  const indexOf = ({ source, target }: EdgeList): Float64Array =>
    Float64Array.from(source, (i, pair) => adamicAdarIndex(graph, i, target[pair]));
  const { intercept, slope } = remember(context, 'curve', () => {
    // An edge plays no part in its own index, so the training edges stand for missing ones.
    const links = edgesOf(graph, Math.ceil(edgeCount(graph) / MOST_EDGES_FITTED));
    const nonLinks = drawNonLinks(graph, links.source.length, new HostRandom(context.seed, 'non-links'));
    return logisticCurve(indexOf(links).map(Math.log1p), indexOf(nonLinks).map(Math.log1p));
  });
  const model: LinkModel = {
    async score(pairs) {
      const score = indexOf(pairs);
      return { score, p: score.map((index) => logistic(intercept + slope * Math.log1p(index))) };
    },
    search: async (count) => pairsSharingNeighbours(graph, count),
  };
  return { model, steps: 1, values: { intercept, slope } };
}
