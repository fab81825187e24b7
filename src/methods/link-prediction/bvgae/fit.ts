// q(Z | G, X) ≈ q(Z | J(Ĝ, G), X), where Ĝ is the most probable graph given D_ij = |E z_i − E z_j|² from a first auto-encoder.
import { aimedDegree, candidateCount, learnGraph } from '../../../blocks/graph-learning/log-degree';
import { squaredDistancesOf } from '../../../blocks/graph-learning/nearest';
import { sparseProductProbe } from '../../../blocks/graph-operators';
import { counted, InputError } from '../../../data/errors';
import { tensor, type Probe } from '../../../engine';
import type { LinkModel, LinkProblem } from '../../../tasks/link-prediction/types';
import { mapYields } from '../../map-yields';
import type { FitContext, Fitting } from '../../method';
import { assertAutoencoderFits, trainAutoencoder } from '../autoencoding';
import { addedEdges, addedEdgesMap, filledGraph } from './filled-graph';
import type { BvgaeSettings } from '.';

/** The search for near nodes compares all pairs. */
const MOST_NODES = 50_000;
const MOST_CANDIDATES = 5_000_000;

export function check(problem: LinkProblem, settings: BvgaeSettings): void {
  const { graph } = problem;
  if (graph.size > MOST_NODES)
    throw new InputError(
      `bvgae compares all pairs of nodes, and takes at most ${counted(MOST_NODES, 'node')}; this graph has ${graph.size}. Use vgae or sig-vae.`,
    );
  const candidates = candidateCount(graph, settings.density);
  if (candidates > MOST_CANDIDATES)
    throw new InputError(
      `bvgae would weigh ${counted(candidates, 'candidate edge')}, and its limit is ${MOST_CANDIDATES / 1e6} million. Lower the density, or use vgae.`,
    );
  assertAutoencoderFits('bvgae', problem, settings);
}

export { lacksFeatures as isTransductive } from '../../limits';

export function probe({ graph }: LinkProblem, { width }: BvgaeSettings): Probe {
  return sparseProductProbe(graph, width);
}

export async function* fit(
  problem: LinkProblem,
  settings: BvgaeSettings,
  context: FitContext,
): Fitting<LinkModel> {
  const { graph } = problem;
  const { epochs, density, trust, iterations } = settings;
  const total = 2 * epochs;
  const first = yield* trainAutoencoder(problem, graph, settings, context, {
    name: 'first encoder',
    phase: 'Embedding the observed graph',
    within: { before: 0, total },
  });

  const inferring = { phase: 'Inferring the graph', step: epochs, steps: total };
  yield inferring;
  const { mean, depth } = await first.embedding();
  const distances = squaredDistancesOf(tensor(mean, [graph.size, depth]));
  const learning = learnGraph(context.backend, graph.size, distances, {
    degree: aimedDegree(graph, density),
    iterations,
  });
  const inferred = yield* mapYields(learning, () => inferring);
  const added = addedEdges(graph, inferred);
  const maps = [addedEdgesMap(graph, added)];
  const withMap = (model: LinkModel): LinkModel => ({ ...model, views: async () => ({ maps }) });

  const retraining = trainAutoencoder(problem, filledGraph(graph, added, trust), settings, context, {
    name: 'encoder',
    phase: 'Retraining on the inferred graph',
    within: { before: epochs, total },
  });
  const { model, steps, loss, network } = yield* mapYields(retraining, (progress) => ({
    ...progress,
    model: progress.model && withMap(progress.model),
  }));
  return {
    model: withMap(model),
    steps: first.steps + steps,
    values: { loss, inferredEdges: added.weight.length },
    network,
  };
}
