import { sparseProductProbe } from '../../../blocks/graph-operators';
import { HostRandom } from '../../../engine';
import { withValidation } from '../../../tasks/node-classification/split';
import type {
  ClassModel,
  ClassProblem,
  Labels,
  NodeClassification,
} from '../../../tasks/node-classification/types';
import type { FitContext, Fitting, Implementation, Progress } from '../../method';
import { assertFits } from '../limits';
import { keepBest, type Epochs, type Schedule, type Selected } from '../selection';
import type { NmmSettings } from '.';
import { approximateIsing } from './ising/approximate';
import { openLearner } from './learner';
import type { Mixture } from './mixture';
import { DRAFT_SWEEPS, mixtureModel } from './model';
import { HEADS, networkFamily, SPREADING, type Networks } from './networks';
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
  { backend, seed, warn }: FitContext,
): AsyncGenerator<Progress<ClassModel>, Selected<Networks> & { mixture: Mixture }, void> {
  const random = new HostRandom(seed, 'sweeps');
  using learner = await openLearner(
    backend,
    networkFamily(problem, settings, seed),
    (mixture) => estimateBound(mixture, labels, settings.sweeps, random),
    { goal: 'raise', seed, rate: settings.rate, steps: schedule.epochs },
  );
  const epochs: Epochs<Networks> = {
    run: learner.run,
    async output() {
      const parameters = await learner.parameters();
      const posterior = condition(await learner.mixtureAt(parameters), labels, DRAFT_SWEEPS, seed);
      return { parameters, objective: Float64Array.of(learner.value()), probabilities: marginals(posterior) };
    },
  };
  const selected = yield* keepBest(epochs, schedule, warn);
  return { ...selected, mixture: await learner.mixtureAt(selected.parameters) };
}

async function* fit(problem: ClassProblem, settings: NmmSettings, context: FitContext): Fitting<ClassModel> {
  const { epochs, patience, criterion } = settings;
  const { training, validation, isDrawn } = withValidation(problem, context.seed);
  const later = settings.ising === 'none' ? 0 : settings.isingEpochs;
  const within = { before: 0, total: (isDrawn ? 2 : 1) * epochs + later };
  const first = { phase: 'Training', within, epochs, patience, validation, criterion };
  const chosen = yield* train(problem, training, settings, first, context);

  const trained = chosen.epochsRun + (isDrawn ? chosen.epoch : 0);
  const total = trained + later;
  const again = {
    phase: 'Training on every known label',
    within: { before: chosen.epochsRun, total },
    epochs: chosen.epoch,
  };
  const { mixture, parameters } = isDrawn
    ? yield* train(problem, problem.known, settings, again, context)
    : chosen;

  const ising =
    later > 0 ? yield* approximateIsing(settings, { before: trained, total }, context) : undefined;
  return {
    model: mixtureModel(mixture, problem, settings, context.seed, ising?.pictures),
    steps: total,
    values: { ...chosen.values, epoch: chosen.epoch, sharpness: parameters.omega[0] ** 2 },
    metrics: ising?.metrics,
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
  probe: ({ graph }, { width }) => sparseProductProbe(graph, width),
  fit,
};
