import { sparseProductProbe } from '../../../blocks/graph-operators';
import type { Probe } from '../../../engine';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import { learn } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import { assertFits } from '../limits';
import type { RediscSettings } from '.';
import { modelOf } from './model';
import { compileSampler, setupOf } from './programs';
import { unmaskingOnnx } from './onnx';
import { train } from './training';

export function check(
  problem: ClassProblem,
  { backbone, layers, width, heads, draws }: RediscSettings,
): void {
  assertFits('redisc', problem, {
    perNode: draws * (layers * width + 2 * problem.classes.length),
    perEntry: backbone === 'gcn' ? 1 : 2 * draws * heads * layers,
    perFeature: 2 * width,
  });
}

export { lacksFeatures as isTransductive } from '../../limits';

export function probe({ graph }: ClassProblem, { width }: RediscSettings): Probe {
  return sparseProductProbe(graph, width);
}

export async function* fit(
  problem: ClassProblem,
  settings: RediscSettings,
  context: FitContext,
): Fitting<ClassModel> {
  const setup = setupOf(problem, settings, context.seed);
  const samplerOf = await compileSampler(setup, context);
  const { best, queue, steps } = yield* learn(context, 'denoiser', () =>
    train(problem, setup, samplerOf, context),
  );
  const { parameters, ...values } = best;
  const trained = {
    ...problem,
    sampler: () => samplerOf(parameters),
    softening: () => best.softening,
    queue,
  };
  return {
    model: modelOf(trained, settings, context.seed),
    steps,
    values,
    network: () => unmaskingOnnx(problem, setup, parameters),
  };
}
