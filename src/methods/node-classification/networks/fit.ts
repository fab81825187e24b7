import type { GraphLayer } from '../../../blocks/graph-networks/layers';
import { sparseProductProbe } from '../../../blocks/graph-operators';
import { InputError } from '../../../data/errors';
import { constantsLike, evaluate } from '../../../engine';
import type {
  ClassModel,
  ClassProblem,
  Labels,
  NodeClassification,
} from '../../../tasks/node-classification/types';
import { lacksFeatures } from '../../limits';
import { learn } from '../../memory';
import type { FitContext, Fitting, Implementation } from '../../method';
import { assertFits } from '../limits';
import { classifierOnnx } from '../onnx';
import { plainNetwork, type PlainNetwork } from '../plain-network';
import { chooseThenRetrain, fixedModel, trainSelecting, type Schedule } from '../selection';
import type { NetworkSettings } from '.';

/** Without validation, a look at the model only feeds the page. */
const EPOCHS_PER_LOOK = 20;

async function* fit(
  problem: ClassProblem,
  network: PlainNetwork,
  settings: NetworkSettings,
  context: FitContext,
): Fitting<ClassModel> {
  const { seed } = context;
  const train = (labels: Labels, schedule: Schedule): ReturnType<typeof trainSelecting<GraphLayer[]>> =>
    trainSelecting(
      {
        ...plainNetwork(problem, labels, network, seed),
        ...schedule,
        rate: settings.rate,
        epochsPerCheck: schedule.validation ? undefined : EPOCHS_PER_LOOK,
      },
      context,
    );
  const { parameters, steps, values } = yield* learn(context, 'network', () =>
    chooseThenRetrain(problem, train, { ...settings, criterion: 'likelihood' }, seed),
  );
  const { start, probabilities } = plainNetwork(problem, problem.known, network, seed);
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
