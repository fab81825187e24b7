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
import type { LinkModel, LinkProblem, Trial } from '../../../tasks/link-prediction/types';
import { mapYields } from '../../map-yields';
import { carry, learn } from '../../memory';
import type { FitContext, Fitting, Progress } from '../../method';
import { arraysOfFeatures, assertUnchanged } from '../../same-data';
import { watchTraining } from '../../training';
import type { GcgpSettings } from '.';
import { inputsOf, inputWidths } from './inputs';
import { isSampled } from './limits';
import { modelMaker } from './link-model';
import { samplerOf } from './neighbourhoods';
import type { Snapshot } from './pictures';
import type { Setup } from './predict';
import { EDGES_PER_INDUCING_NODE, inducingCount, startOf, type Start } from './start';
import { compileTrainer, type Reached } from './training';

export { check } from './limits';

/** The inputs of each node are saved with the model. */
export const isTransductive = (): boolean => true;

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
  context: FitContext,
): AsyncGenerator<Progress<LinkModel>, Setup & Start, void> {
  const { backend, seed } = context;
  await assertUnchanged(
    context,
    'features',
    arraysOfFeatures(problem.features),
    'The model has placed its inducing nodes among the old ones.',
  );
  const inputs = yield* learn(context, 'inputs', () =>
    mapYields(inputsOf(problem, nonLinks, settings, seed), (share) => ({
      phase: 'Embedding the nodes',
      step: Math.round(100 * share),
      steps: 100,
    })),
  );
  const S = neighbourhoodsOf(problem.graph).symmetric;
  const sampler = isSampled(problem, settings) ? await samplerOf(problem.graph, settings) : undefined;
  const sampled =
    sampler && constantsLike(sampler.empty, sampler.draw(new HostRandom(seed, 'neighbourhoods')));
  return {
    ...(await startOf(S, inputs, settings, context)),
    backend,
    seed,
    sampler,
    domain: { S, sampled, jitter: JITTER },
  };
}

function termsOf({ objective, fit: logLikelihood, kl }: Values<Reached>): Record<string, number> {
  return { elbo: objective[0], logLikelihood: logLikelihood[0], kl: kl[0] };
}

interface Best {
  output: Values<Reached>;
  /** The path of the inducing nodes up to there. */
  snapshots: Snapshot[];
}

async function* train(
  setup: Setup,
  pairs: Trial,
  modelAt: ReturnType<typeof modelMaker>,
  settings: GcgpSettings,
  { warn, memory }: FitContext,
): AsyncGenerator<Progress<LinkModel>, Best & { steps: number }, void> {
  using trainer = await compileTrainer(setup, pairs, settings);
  const loop = carry(
    { memory },
    { step: 0, snapshots: [] as Snapshot[], best: undefined as Best | undefined },
  );
  const { steps } = yield* watchTraining(trainer, {
    phase: 'Training',
    steps: trainer.steps,
    cure: 'Lower the learning rate.',
    warn,
    memory,
    report(output, step) {
      const now = { step: output.step[0], inducing: output.parameters.link.kernel.inducing };
      const snapshots = [...loop.snapshots, now];
      if (now.step >= SNAPSHOT_GROWTH * (loop.snapshots.at(-1)?.step ?? 0)) loop.snapshots = snapshots;
      const best = loop.best?.output;
      // While the KL term is coming in, the ELBO is not yet what training climbs.
      if (!best || best.klWeight[0] < 1 || output.objective[0] > best.objective[0])
        loop.best = { output, snapshots };
      loop.step = step;
      return { values: termsOf(output), model: modelAt(output.parameters, snapshots) };
    },
    isDone: () => loop.step - (loop.best?.output.step[0] ?? 0) >= settings.patience * trainer.stepsPerEpoch,
  });
  return { ...(loop.best as Best), steps };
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
  const { output, snapshots, steps } = yield* learn(context, 'process', () =>
    train(setup, { links, nonLinks }, modelAt, settings, context),
  );
  const [lambda1, lambda2] = output.parameters.link.convolution?.map(logistic) ?? [0, 0];
  return {
    model: modelAt(output.parameters, snapshots),
    steps,
    values: { ...termsOf(output), lambda1, lambda2 },
  };
}
