import { gromovWasserstein } from '../../../blocks/transport/gromov-wasserstein';
import { InputError, Misfit } from '../../../data/errors';
import type { Graph } from '../../../data/graph';
import { constantsLike, evaluate, exp, HostRandom, split } from '../../../engine';
import type { Picture } from '../../../tasks/pictures';
import type { RelationModel, RelationProblem } from '../../../tasks/relations/types';
import { remember } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import { descend } from '../descent';
import { summariseDraws } from '../draws';
import { drawFrom } from '../latents';
import { assertViewsFit } from '../limits';
import { graphIn } from '../observed';
import type { MorelSettings } from '.';
import { matchingPictures } from './matching';
import {
  costsWithin,
  encode,
  logLinkProbabilities,
  lossTerms,
  newNetworks,
  sideOf,
  type Networks,
} from './model';
import { watchSolver } from './plan';

export { probe } from '../descent';

const SCALINGS_PER_PAUSE = 1000;
const USES_GRAPH = { ss: [true, true], us: [true, false], su: [false, true], uu: [false, false] };

function graphsFor({ views }: RelationProblem, { variant }: MorelSettings): (Graph | undefined)[] {
  return views.map((view, v) => {
    const graph = graphIn(view);
    if (variant === 'given') return graph;
    if (!USES_GRAPH[variant][v]) return undefined;
    if (graph) return graph;
    throw new InputError(
      `${view.name} has no graph, and the variant ${variant} of morel needs one. Give it as edges${v + 1}, or use the variant given.`,
    );
  });
}

export function check(problem: RelationProblem, settings: MorelSettings): void {
  graphsFor(problem, settings);
  const { views } = problem;
  const [n, m] = views.map(({ features }) => features.length);
  // The gradient keeps a plan for each step of the two loops.
  const numbers =
    2 * (n * n + m * m) +
    n * m * (4 + (settings.outer + settings.inner) / 4) +
    views.reduce((total, { values, sampleCount }) => total + values.length + 50 * sampleCount, 0);
  assertViewsFit(
    'morel',
    views,
    numbers,
    'Use fewer features or solver steps; or, for paired samples, bayrel or spearman.',
  );
}

export async function* fit(
  problem: RelationProblem,
  settings: MorelSettings,
  context: FitContext,
): Fitting<RelationModel> {
  const { backend, seed } = context;
  const { views } = problem;
  const sides = graphsFor(problem, settings).map((graph, v) => sideOf(views[v], graph));
  const hasGraphs = sides.map(({ graph }) => graph !== undefined);
  remember(context, 'has graphs', () => hasGraphs).forEach((had, v) => {
    if (had !== hasGraphs[v])
      throw new Misfit(`It learned view ${v + 1} ${had ? 'with' : 'without'} a graph.`);
  });
  const schedule = { ...settings, scalings: settings.finalScalings };
  let matching: Promise<Picture[]> | undefined;

  const modelAt = (networks: () => Networks[]): RelationModel => ({
    async predict(effort) {
      const encoded = networks().map(({ structure }, v) => encode(sides[v], structure));
      const posteriors = constantsLike(encoded, await evaluate(backend, encoded));
      const costs = costsWithin(
        sides,
        posteriors.map(({ mean }) => mean),
      );
      const { p, score, picture } = await watchSolver(backend, views, costs, schedule);
      if (effort === 'draft') return { p, score, pictures: [picture] };
      const {
        interval: [low, high],
      } = await summariseDraws(context, settings.draws, (key) => {
        const h = split(key).map((own, v) => drawFrom(posteriors[v], own));
        return exp(logLinkProbabilities(gromovWasserstein(costsWithin(sides, h), schedule), settings.gamma));
      });
      // p is the plan at the means, not the mean of the plans, so the draws need not surround it.
      const interval: [Float64Array, Float64Array] = [
        low.map((end, at) => Math.min(end, p[at])),
        high.map((end, at) => Math.max(end, p[at])),
      ];
      matching ??= matchingPictures(backend, seed, settings.rho);
      return { p, score, interval, pictures: [picture, ...(await matching)] };
    },
  });
  const random = new HostRandom(seed, 'weights');
  return yield* descend(
    {
      start: sides.map((side) => newNetworks(side, random)),
      terms: (networks, key) => lossTerms(sides, settings, networks, key),
      modelAt,
      epochs: settings.epochs,
      rate: settings.rate,
      fading: settings.fading,
      epochsPerPause: Math.ceil(SCALINGS_PER_PAUSE / (settings.outer * settings.inner * settings.scalings)),
    },
    context,
  );
}
