import { sparseProductProbe } from '../../../blocks/graph-operators';
import { HostRandom, type Probe } from '../../../engine';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import type { FitContext, Fitting } from '../../method';
import { assertFits } from '../limits';
import type { DpmSettings } from '.';
import { newDenoiser, setupOf } from './denoiser';
import { edgeExperiment } from './edge-experiment';
import { finish, finishingSteps, learn, pretrain } from './em';
import { modelOf } from './model';
import { labelledComponents, rolesOf } from './roles';
import { compileSampler } from './sampler';

const ATTENTION_HEADS = 8;

export function check(problem: ClassProblem, settings: DpmSettings): void {
  const { backbone, layers, width, head, draws, refill, buffer, diffusionSteps } = settings;
  if (settings.inductive) labelledComponents(problem);
  const classes = problem.classes.length;
  const copies = Math.max(draws, refill);
  const vectors = layers * (backbone === 'gat-sep' ? 3 : 1) + (head === 'mlp' ? 2 : 0);
  assertFits('dpm-snc', problem, {
    perNode: copies * vectors * (width + classes) + buffer + diffusionSteps * classes,
    perEntry: backbone === 'gcn' ? 1 : 2 * ATTENTION_HEADS * layers * copies,
    perFeature: width,
  });
}

export function probe({ graph }: ClassProblem, { width, draws }: DpmSettings): Probe {
  return sparseProductProbe(graph, width * draws);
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
  const outline = { problem, setup, roles, start, before, total: before + settings.steps + after };
  const plain = inductive ? undefined : yield* pretrain(outline, context);
  const study = { ...outline, sampler: await compileSampler(setup, start, context) };
  const learned = yield* learn(study, plain, (soFar) => modelOf(study, soFar), context);
  const { weights, steps } =
    plain && roles.isDrawn
      ? yield* finish(study, plain, learned, modelOf(study, learned), context)
      : { weights: learned.best.weights, steps: learned.steps };
  const model = modelOf(study, learned, weights);
  const values = { validationAccuracy: learned.best.scores.node, keptStep: learned.best.step };
  if (edgeTask === 'none') return { model, steps, values };

  const edges = yield* edgeExperiment(edgeTask, settings, steps, context);
  const predict: ClassModel['predict'] = async (known, effort) => {
    const prediction = await model.predict(known, effort);
    return { ...prediction, pictures: [...edges.pictures, ...(prediction.pictures ?? [])] };
  };
  return { model: { ...model, predict }, steps: steps + edges.steps, values, metrics: edges.metrics };
}
