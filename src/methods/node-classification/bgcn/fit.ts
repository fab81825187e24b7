import { candidateCount } from '../../../blocks/graph-learning/log-degree';
import { USUAL_AUTOENCODER } from '../../../blocks/graph-networks/autoencoder';
import { sparseProductProbe } from '../../../blocks/graph-operators';
import { InputError } from '../../../data/errors';
import { edgeCount } from '../../../data/graph';
import { withValidation } from '../../../tasks/node-classification/split';
import type { ClassModel, ClassProblem, NodeClassification } from '../../../tasks/node-classification/types';
import { learn } from '../../memory';
import type { FitContext, Fitting, Implementation } from '../../method';
import { arraysOfFeatures, assertUnchanged } from '../../same-data';
import { assertFits } from '../limits';
import { attackMetrics } from './attack';
import { attackOnClick, attackPicture, attackTest, type Retrain } from './attack-test';
import { blockModelInference } from './block-model';
import { copyingInference } from './copying';
import type { Inference } from './inference';
import { learnedGraphInference } from './learned-graph';
import { sampleOnnx } from './onnx';
import { trainBayesian } from './training';
import type { BgcnSettings, BlockModelSettings, CopyingSettings, LearnedGraphSettings } from '.';

/** The search for candidate edges takes time in N², and their solver about 100 bytes for each. */
const MOST_NODES_TO_LEARN = 50_000;
const MOST_CANDIDATES = 8_000_000;

async function* fit(
  problem: ClassProblem,
  infer: Inference,
  settings: BgcnSettings,
  context: FitContext,
): Fitting<ClassModel> {
  const { rowStart, neighbour, weight } = problem.graph;
  const reason = 'A Bayesian GCN averages over graphs that it inferred from the old ones, so train it again.';
  await assertUnchanged(context, 'edges', [rowStart, neighbour, weight], reason);
  await assertUnchanged(context, 'features', arraysOfFeatures(problem.features), reason);

  const { prediction, plain, inferredEdges, lastSample } = yield* learn(
    context,
    'posterior',
    async function* () {
      const trained = yield* trainBayesian(problem, infer, settings, context);
      return {
        prediction: await trained.model.predict(problem.known, 'full'),
        plain: trained.plain,
        lastSample: trained.lastSample,
        inferredEdges: edgeCount(trained.lastGraph),
      };
    },
  );
  const rivals = { probabilities: prediction.probabilities, plain };
  const retrain: Retrain = (changed) =>
    trainBayesian(changed, infer, settings, { ...context, memory: undefined, warn: () => {} });
  const outcomes =
    settings.attackTargets > 0
      ? yield* learn(context, 'attack', () => attackTest(problem, rivals, retrain, settings, context))
      : [];
  const isTested = outcomes.length > 0;
  const pictures = [...(isTested ? [attackPicture(outcomes)] : []), ...(prediction.pictures ?? [])];
  return {
    model: {
      predict: async (_, effort) => ({
        ...prediction,
        pictures,
        lists: effort === 'full' ? prediction.lists : undefined,
      }),
      examine: attackOnClick(problem, rivals, retrain, context.seed),
    },
    steps: settings.observedEpochs + settings.inferredEpochs,
    values: { inferredEdges },
    metrics: isTested ? attackMetrics(outcomes) : undefined,
    network: () => sampleOnnx(problem, settings, lastSample),
  };
}

function implementation<S extends BgcnSettings>(
  id: string,
  inferenceOf: (settings: S) => Inference,
  checkOwn?: (problem: ClassProblem, settings: S) => void,
): Implementation<NodeClassification, S> {
  return {
    check(problem, settings, isTrained) {
      const { width, attackTargets } = settings;
      if (edgeCount(problem.graph) === 0)
        throw new InputError(`${id} infers a graph from the observed edges, and there are none. Use mlp.`);
      if (attackTargets > 0 && !isTrained && withValidation(problem, 0).validation === problem.known)
        throw new InputError(
          'The attack test needs labelled nodes to spare as its targets, and there are too few. Set attackTargets to 0.',
        );
      assertFits(id, problem, {
        perNode: 3 * width + 4 * problem.classes.length,
        perEntry: 3,
        perFeature: width,
      });
      checkOwn?.(problem, settings);
    },
    isTransductive: () => true,
    probe: ({ graph }, { width }) => sparseProductProbe(graph, width),
    fit: (problem, settings, context) => fit(problem, inferenceOf(settings), settings, context),
  };
}

function checkLearnedGraph(problem: ClassProblem, { density }: LearnedGraphSettings): void {
  const { graph } = problem;
  if (graph.size > MOST_NODES_TO_LEARN)
    throw new InputError(
      `bgcn-np compares all pairs of nodes, so it takes at most ${MOST_NODES_TO_LEARN} nodes, not ${graph.size}. Use bgcn-copy.`,
    );
  const candidates = candidateCount(graph, density);
  if (candidates > MOST_CANDIDATES)
    throw new InputError(
      `bgcn-np would weigh ${Math.ceil(candidates / 1e6)} million candidate edges, and its limit is ${MOST_CANDIDATES / 1e6} million. Lower its density, or use bgcn-copy.`,
    );
  const { hidden, partners } = USUAL_AUTOENCODER;
  assertFits('bgcn-np', problem, { perNode: partners + 2 * hidden, perFeature: hidden });
}

export const withBlockModel = implementation<BlockModelSettings>('bgcn-mmsbm', blockModelInference);
export const withLearnedGraph = implementation('bgcn-np', learnedGraphInference, checkLearnedGraph);
export const withCopying = implementation<CopyingSettings>('bgcn-copy', copyingInference);
