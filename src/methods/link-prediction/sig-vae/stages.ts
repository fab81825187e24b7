// What a run trains: on a graph without features a first stage, then the model, then perhaps a VGAE to compare it with.
import { featureMatrix, neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import { edgeCount, type Graph } from '../../../data/graph';
import { HostRandom, tensor, type Tensor } from '../../../engine';
import { withhold } from '../../../tasks/link-prediction/split';
import type { LinkModel, LinkProblem, Trial } from '../../../tasks/link-prediction/types';
import { mapYields } from '../../map-yields';
import type { FitContext, Progress } from '../../method';
import type { Inputs } from './encoder';
import type { SigVaeSettings } from '.';
import { embeddingOf, nodeCount, type Posterior } from './posterior';
import { trainStage, type Trained } from './training';

const VALIDATION_SHARE = 0.05;
const FIRST_NOISE = 5;
export const DRAWS_FOR_MEAN = 64;

export interface Stages {
  first?: Trained;
  main: Trained;
  gaussian?: Trained;
}

export function firstStageOf(
  { features }: LinkProblem,
  settings: SigVaeSettings,
): SigVaeSettings | undefined {
  const { firstEpochs: epochs, firstLatent: latent, firstRate: rate } = settings;
  if (features.names.length > 0 || epochs === 0) return undefined;
  return { ...settings, epochs, latent, rate, noise: FIRST_NOISE, decoder: 'inner-product' };
}

export function validated({ graph, validation }: LinkProblem, seed: number): { rest: Graph; trial: Trial } {
  if (validation) return { rest: graph, trial: validation };
  return withhold(
    graph,
    Math.round(VALIDATION_SHARE * edgeCount(graph)),
    new HostRandom(seed, 'own validation links'),
  );
}

export async function meansAsFeatures(posterior: Posterior): Promise<Tensor> {
  const { mean, depth } = await embeddingOf(posterior, DRAWS_FOR_MEAN);
  return tensor(mean, [nodeCount(posterior), depth]);
}

/** Once the epochs are chosen, the encoders may read the edges that were withheld to choose them. */
async function readingAllEdges({ first, main, gaussian }: Stages, graph: Graph): Promise<Stages> {
  const smoothing = neighbourhoodsOf(graph).symmetric;
  const reading = (trained: Trained, x = trained.posterior.inputs.x): Trained => ({
    ...trained,
    posterior: { ...trained.posterior, inputs: { smoothing, x } },
  });
  const x = first && (await meansAsFeatures(reading(first).posterior));
  return { first, main: reading(main, x), gaussian: gaussian && reading(gaussian, x) };
}

export async function* trainStages(
  problem: LinkProblem,
  settings: SigVaeSettings,
  context: FitContext,
): AsyncGenerator<Progress<LinkModel>, Stages, void> {
  const { rest, trial } = validated(problem, context.seed);
  const firstSettings = firstStageOf(problem, settings);
  const isCompared = settings.compare && settings.variant !== 'vgae';
  const total = (firstSettings?.epochs ?? 0) + settings.epochs * (isCompared ? 2 : 1);
  const smoothing = neighbourhoodsOf(rest).symmetric;
  const train = (
    phase: string,
    x: Inputs['x'],
    own: SigVaeSettings,
    before = 0,
  ): ReturnType<typeof trainStage> =>
    trainStage(
      {
        phase,
        within: { before, total },
        graph: problem.graph,
        inputs: { smoothing, x },
        validation: trial,
        settings: own,
      },
      context,
    );

  const given = featureMatrix(problem.features, 'none');
  const first = firstSettings && (yield* train('First stage', given, firstSettings));
  const x = first ? await meansAsFeatures(first.posterior) : given;
  const main = yield* train('Training', x, settings, first?.steps);
  const before = (first?.steps ?? 0) + main.steps;
  // The VGAE's own model and curves are not this method's.
  const gaussian = isCompared
    ? yield* mapYields(
        train('VGAE, to compare', x, { ...settings, variant: 'vgae' }, before),
        ({ phase, step, steps }) => ({ phase, step, steps }),
      )
    : undefined;
  const stages = { first, main, gaussian };
  return problem.validation ? stages : await readingAllEdges(stages, problem.graph);
}
