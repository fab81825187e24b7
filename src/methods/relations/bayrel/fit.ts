import { edgeCount } from '../../../data/graph';
import type { View } from '../../../data/views/view';
import { constantsLike, evaluate, HostRandom, sigmoid, split } from '../../../engine';
import type { RelationModel, RelationProblem } from '../../../tasks/relations/types';
import type { FitContext, Fitting } from '../../method';
import { descend } from '../descent';
import { summariseDraws } from '../draws';
import { drawFrom } from '../latents';
import { assertViewsFit } from '../limits';
import { MOST_PARTNERS } from '../observed';
import { assertPaired } from '../paired';
import type { BayrelSettings } from '.';
import {
  linkLogits,
  lossTerms,
  newWeights,
  sideOf,
  structurePosteriors,
  WIDEST_DECODER,
  type Weights,
} from './model';
import { commonSpace } from './pictures';
import { prepareViews } from './prepare';

export { probe } from '../descent';

const MOST_DRAWS_IN_DRAFT = 10;

const edgesIn = (views: readonly View[]): number =>
  views.reduce((total, { graph }) => total + (graph ? edgeCount(graph) : 0), 0);

export function check(problem: RelationProblem): void {
  assertPaired('bayrel', problem);
  const [n, m] = problem.views.map(({ features }) => features.length);
  const samples = problem.shared.source.length;
  const numbers = 2 * n * m + (n + m) * (samples + MOST_PARTNERS) + 2 * samples * WIDEST_DECODER;
  assertViewsFit('bayrel', problem.views, numbers, 'Use fewer features or samples, or spearman.');
}

export async function* fit(
  problem: RelationProblem,
  settings: BayrelSettings,
  context: FitContext,
): Fitting<RelationModel> {
  const views = await prepareViews(problem, settings, context.backend);
  const sides = views.map((view) => sideOf(view, settings.structureShare));

  const modelAt = (weights: () => Weights): RelationModel => ({
    async predict(effort) {
      const encoded = structurePosteriors(sides, weights().structure);
      const values = await evaluate(context.backend, encoded);
      const posteriors = constantsLike(encoded, values);
      const count = effort === 'full' ? settings.draws : Math.min(settings.draws, MOST_DRAWS_IN_DRAFT);
      const { p, interval } = await summariseDraws(context, count, (key) =>
        sigmoid(linkLogits(split(key).map((own, v) => drawFrom(posteriors[v], own)))),
      );
      const pictures = [
        commonSpace(
          views,
          values.map(({ mean }) => mean),
        ),
      ];
      return effort === 'full' ? { p, interval, pictures } : { p, pictures };
    },
  });
  const fitted = yield* descend(
    {
      start: newWeights(sides, new HostRandom(context.seed, 'weights')),
      terms: (weights, key, epoch) => lossTerms(sides, settings, weights, key, epoch),
      modelAt,
      epochs: settings.epochs,
      rate: settings.rate,
    },
    context,
  );
  const edgesAdded = edgesIn(views) - edgesIn(problem.views);
  return { ...fitted, values: { ...fitted.values, edgesAdded } };
}
