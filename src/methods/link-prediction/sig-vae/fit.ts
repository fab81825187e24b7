import { sparseProductProbe } from '../../../blocks/graph-operators';
import type { Probe } from '../../../engine';
import type { LinkModel, LinkProblem } from '../../../tasks/link-prediction/types';
import { assertNetworkFits, type Footprint } from '../../limits';
import type { FitContext, Fitting } from '../../method';
import { embeddingModel } from '../embeddings';
import { hasNoise } from './encoder';
import { examineNode } from './examine';
import type { SigVaeSettings } from '.';
import { drawOnnx } from './onnx';
import { embeddingOf } from './posterior';
import { DRAWS_FOR_MEAN, firstStageOf, trainStages } from './stages';
import { viewsOf } from './pictures';

/** The engine's count of what is kept allows for gradients and temporaries, so each term is a share of the array that it stands for. */
function footprintOf(settings: SigVaeSettings, nodes: number): Footprint {
  const { samples, mixture, layers, noise, width, latent, partners, clusters, heads } = settings;
  const further = hasNoise(settings) ? mixture : 0;
  const encoding = (samples + further) * (layers * (noise + 2 * width) + 2 * latent);
  const decoding = samples * ((2 * further + 12) * latent + 3 * Math.min(partners, nodes));
  return {
    perNode: Math.max(encoding + decoding, 3 * clusters * latent) / 8,
    perEntry: samples,
    perFeature: (layers + 1) * width + (heads === 'joint' ? 2 * latent : 0),
  };
}

export function check(problem: LinkProblem, settings: SigVaeSettings): void {
  for (const stage of [settings, firstStageOf(problem, settings) ?? settings])
    assertNetworkFits(
      'sig-vae',
      problem,
      footprintOf(stage, problem.graph.size),
      'Use fewer draws, a smaller latent size or no first stage; or use vgae or adamic-adar.',
    );
}

export { lacksFeatures as isTransductive } from '../../limits';

export function probe({ graph }: LinkProblem, { width }: SigVaeSettings): Probe {
  return sparseProductProbe(graph, width);
}

export async function* fit(
  problem: LinkProblem,
  settings: SigVaeSettings,
  context: FitContext,
): Fitting<LinkModel> {
  const stages = yield* trainStages(problem, settings, context);
  const { first, main, gaussian } = stages;
  const embedding = await embeddingOf(main.posterior, DRAWS_FOR_MEAN);
  const { epoch, auc, loss, noiseShare } = main.kept;
  return {
    model: {
      ...embeddingModel(context.backend, problem.graph, async () => embedding),
      views: (effort) => viewsOf(problem.graph, stages, embedding, effort),
      examine: (node, id) => examineNode(main.posterior, embedding, gaussian?.posterior, { node, id }),
    },
    steps: (first?.steps ?? 0) + main.steps + (gaussian?.steps ?? 0),
    values: { loss, keptEpoch: epoch, ...(auc >= 0 && { validationAuc: auc }), noiseShare },
    network: () => drawOnnx(problem, main.posterior),
  };
}
