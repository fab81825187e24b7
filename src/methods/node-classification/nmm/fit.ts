import { sparseProductProbe } from '../../../blocks/graph-operators';
import { constantsLike, evaluate, HostRandom, together, type Values } from '../../../engine';
import { withValidation } from '../../../tasks/node-classification/split';
import type {
  ClassModel,
  ClassProblem,
  Labels,
  NodeClassification,
} from '../../../tasks/node-classification/types';
import { lacksFeatures } from '../../limits';
import { learn } from '../../memory';
import type { FitContext, Fitting, Implementation, Progress } from '../../method';
import { assertFits } from '../limits';
import { keepBest, type Epochs, type Schedule, type Selected } from '../selection';
import type { NmmSettings } from '.';
import { approximateIsing } from './ising/approximate';
import { openLearner } from './learner';
import type { Mixture } from './mixture';
import { DRAFT_SWEEPS, mixtureModel } from './model';
import { HEADS, networkFamily, SPREADING, type Networks } from './networks';
import { mixtureOnnx } from './onnx';
import { condition, marginals, sweepKnown } from './posterior';
import { scoreGradient, type Estimate } from './score-gradient';

/** The bound for each label, and its gradient. */
function estimateBound(mixture: Mixture, labels: Labels, sweeps: number, random: HostRandom): Estimate {
  const scored = Array.from({ length: sweeps }, () => {
    const { visits } = sweepKnown(mixture, labels, random);
    return { visits, terms: visits.map(({ logEvidence }) => logEvidence) };
  });
  return scoreGradient(mixture, scored);
}

async function* train(
  problem: ClassProblem,
  labels: Labels,
  settings: NmmSettings,
  schedule: Schedule,
  context: FitContext,
): AsyncGenerator<Progress<ClassModel>, Selected<Networks>, void> {
  const { backend, seed } = context;
  const random = new HostRandom(seed, 'sweeps');
  using learner = await openLearner(
    backend,
    networkFamily(problem, settings, seed),
    (mixture) => estimateBound(mixture, labels, settings.sweeps, random),
    { goal: 'raise', seed, rate: settings.rate, steps: schedule.epochs },
  );
  const epochs: Epochs<Networks> = {
    ...together(learner, random),
    run: learner.run,
    async output() {
      const parameters = await learner.parameters();
      const posterior = condition(await learner.mixtureAt(parameters), labels, DRAFT_SWEEPS, seed);
      return { parameters, objective: Float64Array.of(learner.value()), probabilities: marginals(posterior) };
    },
  };
  return yield* keepBest(epochs, schedule, context);
}

/** `later` steps follow these. */
async function* trainTwice(
  problem: ClassProblem,
  settings: NmmSettings,
  later: number,
  context: FitContext,
): AsyncGenerator<
  Progress<ClassModel>,
  { parameters: Values<Networks>; steps: number; values: Record<string, number> },
  void
> {
  const { epochs, patience, criterion } = settings;
  const { training, validation, isDrawn } = withValidation(problem, context.seed);
  const within = { before: 0, total: (isDrawn ? 2 : 1) * epochs + later };
  const first = { phase: 'Training', within, epochs, patience, validation, criterion };
  const chosen = yield* train(problem, training, settings, first, context);

  const steps = chosen.epochsRun + (isDrawn ? chosen.epoch : 0);
  const again = {
    phase: 'Training on every known label',
    within: { before: chosen.epochsRun, total: steps + later },
    epochs: chosen.epoch,
  };
  const { parameters } = isDrawn ? yield* train(problem, problem.known, settings, again, context) : chosen;
  return { parameters, steps, values: { ...chosen.values, epoch: chosen.epoch } };
}

async function* fit(problem: ClassProblem, settings: NmmSettings, context: FitContext): Fitting<ClassModel> {
  const later = settings.ising === 'none' ? 0 : settings.isingEpochs;
  const { parameters, steps, values } = yield* learn(context, 'networks', () =>
    trainTwice(problem, settings, later, context),
  );
  const family = networkFamily(problem, settings, context.seed);
  const mixture = {
    pattern: family.pattern,
    ...(await evaluate(context.backend, family.mixture(constantsLike(family.start, parameters)))),
  };
  const within = { before: steps, total: steps + later };
  const ising =
    later > 0 ? yield* learn(context, 'ising', () => approximateIsing(settings, within, context)) : undefined;
  return {
    model: mixtureModel(mixture, problem, settings, context.seed, ising?.pictures),
    steps: within.total,
    values: { ...values, sharpness: parameters.omega[0] ** 2 },
    metrics: ising?.metrics,
    network: () => mixtureOnnx(problem, settings, parameters),
  };
}

export const implementation: Implementation<NodeClassification, NmmSettings> = {
  check(problem, { backbone, width, embedding, predictionSweeps }) {
    const classes = problem.classes.length;
    const outputs = { gcn: 1, gat: HEADS, appnp: SPREADING.steps }[backbone] * (classes + embedding);
    assertFits('nmm', problem, {
      perNode: 2 * width + 2 * outputs + (predictionSweeps * classes) / 2,
      perEntry: backbone === 'gat' ? 6 * HEADS : 6,
      perFeature: width + (backbone === 'gat' ? HEADS * embedding : Math.max(width, embedding)),
    });
  },
  isTransductive: lacksFeatures,
  probe: ({ graph }, { width }) => sparseProductProbe(graph, width),
  fit,
};
