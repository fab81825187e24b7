import { sparseProductProbe } from '../../../blocks/graph-operators';
import type { Probe } from '../../../engine';
import { withValidation } from '../../../tasks/node-classification/split';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import { remember } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import { assertFits } from '../limits';
import { mapYields } from '../../map-yields';
import type { GdcSettings } from '.';
import { totalVariationOn } from './measures';
import { maskedOnnx } from './onnx';
import { blockingOf } from './regularisers';
import { train, type Trained } from './training';
import {
  depthPicture,
  nodePicture,
  passesFilm,
  pavpuPicture,
  ratePictures,
  variationPicture,
} from './pictures';

const DEPTHS = [2, 4, 8, 16];

/** The networks to train: the chosen one first, and DropOut's first at the same depth. */
function familiesOf(settings: GdcSettings): GdcSettings[][] {
  const { compare, layers, regulariser } = settings;
  const depths = [...new Set([layers, ...(compare === 'depths' ? DEPTHS : [])])];
  const kinds = new Set([regulariser, compare === 'none' ? regulariser : 'dropout'] as const);
  return [...kinds].map((kind) => depths.map((depth) => ({ ...settings, regulariser: kind, layers: depth })));
}

/** A network that is only compared with must not replace the model, or extend its curves. */
const progressOnly = (training: ReturnType<typeof train>): ReturnType<typeof train> =>
  mapYields(training, ({ phase, step, steps }) => ({ phase, step, steps }));

export function check(problem: ClassProblem, settings: GdcSettings): void {
  const { inputs, outputs, width } = blockingOf(settings);
  const layers = Math.max(...familiesOf(settings)[0].map((plan) => plan.layers));
  const passes = Math.max(settings.passes, settings.checkPasses);
  assertFits('gdc', problem, {
    perNode: layers * width * (1 + outputs) + (passes * problem.classes.length) / 2,
    perEntry: 2 * layers * inputs * outputs + passes / 2,
    perFeature: width,
  });
}

export { lacksFeatures as isTransductive } from '../../limits';

export function probe({ graph }: ClassProblem, { width }: GdcSettings): Probe {
  return sparseProductProbe(graph, width);
}

export async function* fit(
  problem: ClassProblem,
  settings: GdcSettings,
  context: FitContext,
): Fitting<ClassModel> {
  const { classes } = problem;
  const labels = withValidation(problem, context.seed);
  const isRetrained = remember(context, 'is retrained', () => labels.isDrawn);
  const trial = {
    problem,
    labels,
    context,
    totalVariation: await totalVariationOn(problem.graph, context.backend),
  };
  const plans = familiesOf(settings);
  const validated = plans.flat().length * settings.epochs;
  const total = validated + (isRetrained ? settings.epochs : 0);
  const families: Trained[][] = plans.map(() => []);
  for (const [i, family] of plans.entries())
    for (const plan of family) {
      const before = families.flat().length * settings.epochs;
      const phase = before === 0 ? 'Training' : `Comparing: ${plan.regulariser}, ${plan.layers} layers`;
      const training = train(trial, plan, `${plan.regulariser}, ${plan.layers} layers`, {
        phase,
        within: { before, total },
      });
      families[i].push(yield* before === 0 ? training : progressOnly(training));
    }

  const peers = families.map(([first]) => first);
  const again = { phase: 'Training on every known label', within: { before: validated, total } };
  const own = isRetrained
    ? yield* train({ ...trial, labels: { training: problem.known } }, settings, 'retrained', again)
    : peers[0];
  const canValidate = !context.memory?.isTrained;
  const prediction = {
    probabilities: own.probabilities,
    labels: own.labels,
    films: [passesFilm(own, classes.length)],
    pictures: [
      ...(canValidate && settings.compare === 'depths' ? [depthPicture(families, labels.validation)] : []),
      ...ratePictures(own),
      ...(canValidate ? [pavpuPicture(peers, labels.validation)] : []),
      variationPicture(peers),
    ],
  };
  return {
    model: {
      predict: async () => prediction,
      examine: async (_, nodes, ids) => nodes.map((node) => nodePicture(own, classes, node, ids[node])),
    },
    steps: total,
    values: {
      ...peers[0].values,
      ...own.values,
      ...Object.fromEntries(own.kept.rates.map(({ mean }, l) => [`keep${l + 1}`, mean])),
    },
    metrics: { totalVariation: own.kept.variation[settings.layers - 2] },
    network: () => maskedOnnx(problem, own, context.seed),
  };
}
