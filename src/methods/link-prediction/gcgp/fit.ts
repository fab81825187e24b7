import { JITTER } from '../../../blocks/gp/sparse';
import { neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import { edgeCount, edgesOf, type Pairs } from '../../../data/graph';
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
import type { FitContext, Fitting, Progress } from '../../method';
import { watchTraining } from '../../training';
import type { GcgpSettings } from '.';
import { inputsOf, inputWidths } from './inputs';
import { isSampled } from './limits';
import { modelMaker } from './link-model';
import { samplerOf } from './neighbourhoods';
import type { Snapshot } from './pictures';
import type { Setup } from './predict';
import { EDGES_PER_INDUCING_NODE, inducingCount, startOf, type Start } from './start';
import { compileTrainer, type Reached } from './train';

export { check } from './limits';

/** The inducing nodes are noted whenever the steps have grown by this factor, since they move most at first. */
const SNAPSHOT_GROWTH = 1.8;

/** A factorisation and the scatter of a batch's gradient, which a GPU does worst, with products, which it does best. */
export function probe({ graph }: LinkProblem, { inducing, batch }: GcgpSettings): Probe {
  const edges = EDGES_PER_INDUCING_NODE * inducingCount(graph.size, inducing);
  return (backend) =>
    compile(backend, zeros([batch, edges]), (rows) => {
      const factor = cholesky(add(matmul(transpose(rows), rows), eye(edges)));
      return { state: matmul(rows, factor), output: sumInto(rows, zeros([batch]), graph.size) };
    });
}

async function* setUp(
  problem: LinkProblem,
  nonLinks: Pairs,
  settings: GcgpSettings,
  { backend, seed }: FitContext,
): AsyncGenerator<Progress<LinkModel>, Setup & Start, void> {
  const inputs = yield* mapYields(inputsOf(problem, nonLinks, settings, seed), (share) => ({
    phase: 'Embedding the nodes',
    step: Math.round(100 * share),
    steps: 100,
  }));
  const S = neighbourhoodsOf(problem.graph).symmetric;
  const sampler = isSampled(problem, settings) ? await samplerOf(problem.graph, settings) : undefined;
  const sampled =
    sampler && constantsLike(sampler.empty, sampler.draw(new HostRandom(seed, 'neighbourhoods')));
  return {
    ...(await startOf(S, inputs, settings, seed)),
    backend,
    seed,
    sampler,
    domain: { S, sampled, jitter: JITTER },
  };
}

function termsOf({ objective, fit: logLikelihood, kl }: Values<Reached>): Record<string, number> {
  return { elbo: objective[0], logLikelihood: logLikelihood[0], kl: kl[0] };
}

export async function* fit(
  problem: LinkProblem,
  settings: GcgpSettings,
  context: FitContext,
): Fitting<LinkModel> {
  const { graph } = problem;
  const { source, target } = edgesOf(graph);
  const links = { source: Uint32Array.from(source), target: Uint32Array.from(target) };
  const nonLinks = drawNonLinks(graph, edgeCount(graph), new HostRandom(context.seed, 'training non-links'));
  const setup = yield* setUp(problem, nonLinks, settings, context);
  const modelAt = modelMaker(setup, graph, {
    ...settings,
    featureCount: inputWidths(problem, settings).features,
  });
  using trainer = await compileTrainer(setup, { links, nonLinks }, settings);

  const snapshots: Snapshot[] = [];
  let best!: { output: Values<Reached>; model: LinkModel };
  const report = (output: Values<Reached>): Pick<Progress<LinkModel>, 'values' | 'model'> => {
    const now = { step: output.step[0], inducing: output.parameters.link.kernel.inducing };
    const model = modelAt(output.parameters, [...snapshots, now]);
    if (now.step >= SNAPSHOT_GROWTH * (snapshots.at(-1)?.step ?? 0)) snapshots.push(now);
    // While the KL term is coming in, the ELBO is not yet what training climbs.
    if (!best || best.output.klWeight[0] < 1 || output.objective[0] > best.output.objective[0])
      best = { output, model };
    return { values: termsOf(output), model };
  };
  const watch = {
    phase: 'Training',
    steps: trainer.steps,
    cure: 'Lower the learning rate.',
    warn: context.warn,
    report,
  };
  let steps = 0;
  for await (const progress of watchTraining(trainer, watch)) {
    steps = progress.step;
    yield progress;
    if (steps - best.output.step[0] >= settings.patience * trainer.stepsPerEpoch) break;
  }
  const [lambda1, lambda2] = best.output.parameters.link.convolution?.map(logistic) ?? [0, 0];
  return { model: best.model, steps, values: { ...termsOf(best.output), lambda1, lambda2 } };
}
