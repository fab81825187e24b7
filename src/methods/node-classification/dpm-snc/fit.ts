import { sparseProductProbe } from '../../../blocks/graph-operators';
import { HostRandom, type Probe } from '../../../engine';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import type { FitContext, Fitting } from '../../method';
import { assertFits } from '../limits';
import type { DpmSettings } from '.';
import { newDenoiser, setupOf } from './denoiser';
import { edgeExperiment } from './edge-experiment';
import { learn, pretrain } from './em';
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
  const outline = {
    problem,
    setup,
    roles: rolesOf(problem, inductive, context.seed),
    start: newDenoiser(setup, new HostRandom(context.seed, 'weights')),
    total:
      (inductive ? 0 : settings.pretraining) +
      settings.steps +
      (edgeTask === 'none' ? 0 : settings.edgeSteps),
  };
  const plain = inductive ? undefined : yield* pretrain(outline, context);
  const study = { ...outline, sampler: await compileSampler(setup, outline.start, context) };
  const learned = yield* learn(study, plain, (soFar) => modelOf(study, soFar), context);
  const model = modelOf(study, learned);
  const values = { validationAccuracy: learned.best.scores.node, keptStep: learned.best.step };
  if (edgeTask === 'none') return { model, steps: learned.steps, values };

  const { steps, metrics, pictures } = yield* edgeExperiment(edgeTask, settings, learned.steps, context);
  const predict: ClassModel['predict'] = async (known, effort) => {
    const prediction = await model.predict(known, effort);
    return { ...prediction, pictures: [...pictures, ...(prediction.pictures ?? [])] };
  };
  return { model: { ...model, predict }, steps: learned.steps + steps, values, metrics };
}
