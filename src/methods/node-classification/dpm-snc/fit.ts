import { sparseProductProbe } from '../../../blocks/graph-operators';
import { InputError } from '../../../data/errors';
import { HostRandom, type Probe } from '../../../engine';
import type { ClassModel, ClassProblem, Film } from '../../../tasks/node-classification/types';
import type { Picture } from '../../../tasks/pictures';
import type { Effort } from '../../../tasks/task';
import { learn } from '../../memory';
import type { FitContext, Fitting, Progress } from '../../method';
import { assertFits } from '../limits';
import type { DpmSettings } from '.';
import { newDenoiser, setupOf } from './denoiser';
import { edgeExperiment } from './edge-experiment';
import { alternate, finish, finishingSteps, pretrain, type Learned, type Study } from './em';
import { modelOf, ruleFor, voterOf } from './model';
import { denoiserOnnx } from './onnx';
import { labelledComponents, rolesOf } from './roles';
import { compileSampler, type Weights } from './sampler';
import { accuracyPictures, bufferFilm } from './pictures';
import type { VoteRule } from './votes';

const ATTENTION_HEADS = 8;

export function check(problem: ClassProblem, settings: DpmSettings, isTrained = false): void {
  const { backbone, layers, width, head, draws, refill, buffer, diffusionSteps } = settings;
  if (settings.inductive && !isTrained && labelledComponents(problem).length === 0)
    throw new InputError(
      'The inductive form of dpm-snc learns from connected components in which every node has a label, and there is none. Turn inductive off, or hold out fewer labels.',
    );
  const classes = problem.classes.length;
  const copies = Math.max(draws, refill);
  const vectors = layers * (backbone === 'gat-sep' ? 3 : 1) + (head === 'mlp' ? 2 : 0);
  assertFits('dpm-snc', problem, {
    perNode: copies * vectors * (width + classes) + buffer + diffusionSteps * classes,
    perEntry: backbone === 'gcn' ? 1 : 2 * ATTENTION_HEADS * layers * copies,
    perFeature: width,
  });
}

export { lacksFeatures as isTransductive } from '../../limits';

export function probe({ graph }: ClassProblem, { width, draws }: DpmSettings): Probe {
  return sparseProductProbe(graph, width * draws);
}

interface Kept {
  weights: Weights;
  rules: Record<Effort, VoteRule>;
  pictures: Picture[];
  steps: number;
  values: Record<string, number>;
}

/** `films` gets those of the training graph, which a saved model does without. */
async function* train(
  study: Study,
  films: Film[],
  context: FitContext,
): AsyncGenerator<Progress<ClassModel>, Kept, void> {
  const modelAt = (learned: Learned): ClassModel =>
    modelOf(study, {
      weights: learned.best.weights,
      rule: (effort) => ruleFor(study, learned.best, effort),
      views: () => ({ films: [bufferFilm(learned.buffer)], pictures: accuracyPictures(learned) }),
    });
  const plain = study.setup.settings.inductive ? undefined : yield* pretrain(study, context);
  const learned = yield* alternate(study, plain, modelAt, context);
  const { best } = learned;
  const { weights, steps } =
    plain && study.roles.isDrawn
      ? yield* finish(study, plain, learned, modelAt(learned), context)
      : { weights: best.weights, steps: learned.steps };
  films.push(bufferFilm(learned.buffer));
  return {
    weights,
    rules: { draft: await ruleFor(study, best, 'draft'), full: await ruleFor(study, best, 'full') },
    pictures: accuracyPictures(learned),
    steps,
    values: { validationAccuracy: best.scores.node, keptStep: best.step },
  };
}

export async function* fit(
  problem: ClassProblem,
  settings: DpmSettings,
  context: FitContext,
): Fitting<ClassModel> {
  const { inductive, edgeTask } = settings;
  const setup = setupOf(problem, settings);
  const roles = rolesOf(problem, inductive, context.seed);
  const before = inductive ? 0 : settings.pretraining;
  const after =
    (roles.isDrawn ? finishingSteps(settings.steps) : 0) + (edgeTask === 'none' ? 0 : settings.edgeSteps);
  const start = newDenoiser(setup, new HostRandom(context.seed, 'weights'));
  const sampler = await compileSampler(setup, start, context);
  const vote = voterOf(sampler, settings.votes);
  const study = {
    problem,
    setup,
    roles,
    start,
    sampler,
    vote,
    before,
    total: before + settings.steps + after,
  };

  const films: Film[] = [];
  const { weights, rules, pictures, steps, values } = yield* learn(context, 'denoiser', () =>
    train(study, films, context),
  );
  const edges =
    edgeTask === 'none'
      ? undefined
      : yield* learn(context, 'edge experiment', () => edgeExperiment(edgeTask, settings, steps, context));
  const model = modelOf(study, {
    weights,
    rule: (effort) => rules[effort],
    views: () => ({ films, pictures: [...(edges?.pictures ?? []), ...pictures] }),
  });
  return {
    model,
    steps: steps + (edges?.steps ?? 0),
    values,
    metrics: edges?.metrics,
    network: () => denoiserOnnx(study, weights),
  };
}
