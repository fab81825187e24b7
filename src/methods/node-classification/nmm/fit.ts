import { sparseProductProbe } from '../../../blocks/graph-operators';
import { constantsLike, evaluate, HostRandom, together, type Probe } from '../../../engine';
import type { ClassModel, ClassProblem, Labels } from '../../../tasks/node-classification/types';
import { learn } from '../../memory';
import type { FitContext, Fitting, Progress } from '../../method';
import { assertFits } from '../limits';
import { chooseThenRetrain, keepBest, type Epochs, type Schedule, type Selected } from '../selection';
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

export function check(
  problem: ClassProblem,
  { backbone, width, embedding, predictionSweeps }: NmmSettings,
): void {
  const classes = problem.classes.length;
  const outputs = { gcn: 1, gat: HEADS, appnp: SPREADING.steps }[backbone] * (classes + embedding);
  assertFits('nmm', problem, {
    perNode: 2 * width + 2 * outputs + (predictionSweeps * classes) / 2,
    perEntry: backbone === 'gat' ? 6 * HEADS : 6,
    perFeature: width + (backbone === 'gat' ? HEADS * embedding : Math.max(width, embedding)),
  });
}

export { lacksFeatures as isTransductive } from '../../limits';

export function probe({ graph }: ClassProblem, { width }: NmmSettings): Probe {
  return sparseProductProbe(graph, width);
}

export async function* fit(
  problem: ClassProblem,
  settings: NmmSettings,
  context: FitContext,
): Fitting<ClassModel> {
  const later = settings.ising === 'none' ? 0 : settings.isingEpochs;
  const { parameters, steps, values } = yield* learn(context, 'networks', () =>
    chooseThenRetrain(
      problem,
      (labels, schedule) => train(problem, labels, settings, schedule, context),
      { ...settings, later },
      context.seed,
    ),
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
