import { JITTER } from '../../../blocks/gp/sparse';
import { neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import { edgeCount, edgesOf, type Graph } from '../../../data/graph';
import { logistic } from '../../../data/statistics';
import {
  add,
  compile,
  constantsLike,
  HostRandom,
  matmul,
  transpose,
  zeros,
  type Probe,
  type Values,
} from '../../../engine';
import { cholesky, eye, sumInto } from '../../../kernels';
import { drawNonLinks } from '../../../tasks/link-prediction/pairs';
import type { LinkModel, LinkProblem } from '../../../tasks/link-prediction/types';
import { mapYields } from '../../map-yields';
import type { FitContext, Fitting } from '../../method';
import { watchTraining } from '../../training';
import type { GcgpSettings } from '.';
import { inputsOf } from './inputs';
import { isSampled } from './limits';
import { draftScores, highestMeans, meanFormOf } from './mean-form';
import { samplerOf } from './neighbourhoods';
import { hiddenDraws, mixtureAt, scoresOf, type Setup } from './predict';
import { EDGES_PER_INDUCING_NODE, inducingCount, startOf } from './start';
import { compileTrainer, type Reached } from './train';

export { check } from './limits';

const DRAFT_DRAWS = 8;

/** The factorisation and the scatter of a batch's gradient, which a GPU does worst, and a product, which it does best. */
export function probe({ graph }: LinkProblem, { inducing, batch }: GcgpSettings): Probe {
  const edges = EDGES_PER_INDUCING_NODE * inducingCount(graph.size, inducing);
  return (backend) =>
    compile(backend, zeros([batch, edges]), (rows) => {
      const factor = cholesky(add(matmul(transpose(rows), rows), eye(edges)));
      return { state: matmul(rows, factor), output: sumInto(rows, zeros([batch]), graph.size) };
    });
}

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

/** Nothing is computed until it is asked for, so a model that nobody looks at costs nothing. */
function modelOf(setup: Setup, graph: Graph, samples: number): LinkModel {
  const draws = once(() => hiddenDraws(setup, samples));
  const form = once(async () => meanFormOf(setup, await hiddenDraws(setup, Math.min(samples, DRAFT_DRAWS))));
  return {
    score: async (pairs, effort) =>
      effort === 'draft'
        ? draftScores(await form(), pairs)
        : scoresOf(await mixtureAt(setup, await draws(), pairs)),
    search: async (count) => highestMeans(setup.backend, graph, await form(), count),
  };
}

function valuesOf({
  objective,
  fit: logLikelihood,
  kl,
  parameters,
}: Values<Reached>): Record<string, number> {
  const [lambda1, lambda2] = parameters.link.convolution?.map(logistic) ?? [0, 0];
  return { elbo: objective[0], logLikelihood: logLikelihood[0], kl: kl[0], lambda1, lambda2 };
}

export async function* fit(
  problem: LinkProblem,
  settings: GcgpSettings,
  { backend, seed, warn }: FitContext,
): Fitting<LinkModel> {
  const { graph } = problem;
  const { source, target } = edgesOf(graph);
  const links = { source: Uint32Array.from(source), target: Uint32Array.from(target) };
  const nonLinks = drawNonLinks(graph, edgeCount(graph), new HostRandom(seed, 'training non-links'));
  const inputs = yield* mapYields(inputsOf(problem, nonLinks, settings, seed), (share) => ({
    phase: 'Embedding the nodes',
    step: Math.round(100 * share),
    steps: 100,
  }));
  const S = neighbourhoodsOf(graph).symmetric;
  const start = await startOf(S, inputs, settings, seed);
  const sampler = isSampled(problem, settings) ? await samplerOf(graph, settings) : undefined;
  const sampled =
    sampler && constantsLike(sampler.empty, sampler.draw(new HostRandom(seed, 'neighbourhoods')));
  const setup = { ...start, backend, seed, sampler, domain: { S, sampled, jitter: JITTER } };
  const modelAt = ({ parameters }: Values<Reached>): LinkModel =>
    modelOf({ ...setup, parameters: constantsLike(start.parameters, parameters) }, graph, settings.samples);

  using trainer = await compileTrainer(setup, { links, nonLinks }, settings);
  const reached: { latest?: Values<Reached> } = {};
  let [best, bestStep, steps]: [Values<Reached> | undefined, number, number] = [undefined, 0, 0];
  for await (const progress of watchTraining(trainer, {
    phase: 'Training',
    steps: trainer.steps,
    cure: 'Lower the learning rate.',
    warn,
    report: (output) => {
      reached.latest = output;
      return { values: valuesOf(output), model: modelAt(output) };
    },
  })) {
    steps = progress.step;
    const { latest } = reached;
    if (latest && (!best || best.klWeight[0] < 1 || latest.objective[0] > best.objective[0]))
      [best, bestStep] = [latest, steps];
    yield progress;
    if (steps - bestStep >= settings.patience * trainer.stepsPerEpoch) break;
  }
  if (!best) throw new Error('No step');
  return { model: modelAt(best), steps, values: valuesOf(best) };
}
