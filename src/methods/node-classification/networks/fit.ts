import type { GraphLayer } from '../../../blocks/graph-networks/layers';
import { sparseProductProbe } from '../../../blocks/graph-operators';
import { InputError } from '../../../data/errors';
import { constantsLike, evaluate, type Values } from '../../../engine';
import { withValidation } from '../../../tasks/node-classification/split';
import type { ClassModel, ClassProblem, NodeClassification } from '../../../tasks/node-classification/types';
import { lacksFeatures } from '../../limits';
import { learn } from '../../memory';
import type { FitContext, Fitting, Implementation, Progress } from '../../method';
import { assertFits } from '../limits';
import { classifierOnnx } from '../onnx';
import { plainNetwork, type PlainNetwork } from '../plain-network';
import { fixedModel, trainSelecting } from '../selection';
import type { NetworkSettings } from '.';

interface Trained {
  parameters: Values<GraphLayer[]>;
  steps: number;
  values: Record<string, number>;
}

/** Validation chooses the number of epochs. If its labels were drawn from the known ones, the network then learns from them all. */
async function* train(
  problem: ClassProblem,
  network: PlainNetwork,
  settings: NetworkSettings,
  context: FitContext,
): AsyncGenerator<Progress<ClassModel>, Trained, void> {
  const { epochs, rate, patience } = settings;
  const { training, validation, isDrawn } = withValidation(problem, context.seed);
  const chosen = yield* trainSelecting(
    {
      ...plainNetwork(problem, training, network, context.seed),
      phase: 'Training',
      within: { before: 0, total: isDrawn ? 2 * epochs : epochs },
      rate,
      epochs,
      patience,
      validation,
      criterion: 'likelihood',
    },
    context,
  );
  const steps = chosen.epochsRun + (isDrawn ? chosen.epoch : 0);
  const { parameters } = isDrawn
    ? yield* trainSelecting(
        {
          ...plainNetwork(problem, problem.known, network, context.seed),
          phase: 'Training on every known label',
          within: { before: chosen.epochsRun, total: steps },
          rate,
          epochs: chosen.epoch,
          epochsPerCheck: 20,
        },
        context,
      )
    : chosen;
  return { parameters, steps, values: { ...chosen.values, epoch: chosen.epoch } };
}

async function* fit(
  problem: ClassProblem,
  network: PlainNetwork,
  settings: NetworkSettings,
  context: FitContext,
): Fitting<ClassModel> {
  const { parameters, steps, values } = yield* learn(context, 'network', () =>
    train(problem, network, settings, context),
  );
  const { start, probabilities } = plainNetwork(problem, problem.known, network, context.seed);
  const layers = constantsLike(start, parameters);
  const model = fixedModel(await evaluate(context.backend, probabilities(layers)));
  return {
    model,
    steps,
    values,
    network: () => classifierOnnx(problem, network.scaling, (x) => probabilities(layers, x)),
  };
}

export function implementation<S extends NetworkSettings>(
  id: string,
  layersOf: (settings: S) => Pick<PlainNetwork, 'kind' | 'decays' | 'heads' | 'spreading'>,
): Implementation<NodeClassification, S> {
  const networkOf = (settings: S): PlainNetwork => ({
    ...layersOf(settings),
    hidden: Array.from({ length: settings.layers - 1 }, () => settings.width),
    dropout: settings.dropout,
    decay: settings.decay,
    scaling: settings.scaleRows ? 'rows' : 'none',
  });
  return {
    check(problem, settings) {
      const { kind, heads = 0, spreading } = networkOf(settings);
      if (kind === 'dense' && !spreading && problem.features.names.length === 0)
        throw new InputError(
          `${id} learns from features, and the nodes have none. Use gcn or label-spreading.`,
        );
      const { layers, width } = settings;
      const perNode = layers * width + (1 + (spreading?.steps ?? 0)) * problem.classes.length;
      assertFits(id, problem, { perNode, perEntry: 1 + 2 * heads * layers, perFeature: width });
    },
    isTransductive: lacksFeatures,
    probe: ({ graph }, { width }) => sparseProductProbe(graph, width),
    fit: (problem, settings, context) => fit(problem, networkOf(settings), settings, context),
  };
}
