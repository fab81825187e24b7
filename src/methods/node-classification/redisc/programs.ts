// The denoiser on a back end: one program to train it, and one to run it.
import {
  dropFeatures,
  featureMatrix,
  neighbourhoodsOf,
  type Neighbourhoods,
} from '../../../blocks/graph-networks/inputs';
import { project } from '../../../blocks/graph-networks/layers';
import { halfSquares } from '../../../blocks/graph-networks/network';
import {
  adamStart,
  adamStep,
  add,
  compile,
  HostRandom,
  leavesOf,
  mean,
  mul,
  neg,
  randomKey,
  split,
  stack,
  tensor,
  valueAndGrad,
  zeros,
  type Resumable,
  type Tensor,
  type Values,
} from '../../../engine';
import type { SparseMatrix } from '../../../kernels';
import { oneHot } from '../../../tasks/node-classification/labels';
import type { ClassProblem, Labels } from '../../../tasks/node-classification/types';
import type { FitContext } from '../../method';
import type { RediscSettings } from '.';
import { denoise, gateOf, newDenoiser, type Denoiser } from './denoiser';
import { drawMaskings, maskedLoss } from './loss';
import { revealShares, type Sampler } from './sampler';

/** The authors' GCN weighs a node twice as much as a neighbour. */
export const SELF_WEIGHT = 2;

export interface Learner extends Resumable, Disposable {
  /** Sets the labelling that `run` learns from. */
  aimAt: (labels: Labels) => void;
  run: (times: number) => Promise<void>;
  output: () => Promise<{ parameters: Values<Denoiser>; objective: Float64Array }>;
}

/** The sampler holds until this is called again. `gates` is the mean gate of each class, [times, classes]. */
export type SamplerOf = (parameters: Values<Denoiser>) => Promise<Sampler & { gates: Float64Array }>;

/** What both programs are made from. */
export interface Setup {
  settings: RediscSettings;
  size: number;
  classes: number;
  graph: Neighbourhoods;
  features: SparseMatrix;
  start: Denoiser;
}

export function setupOf(problem: ClassProblem, settings: RediscSettings, seed: number): Setup {
  const [size, classes] = [problem.graph.size, problem.classes.length];
  const graph = neighbourhoodsOf(problem.graph, SELF_WEIGHT);
  const features = featureMatrix(problem.features, 'none');
  const start = newDenoiser(settings, features.pattern.columns, classes, new HostRandom(seed, 'denoiser'));
  return { settings, size, classes, graph, features, start };
}

/** The times at which the gate is drawn. */
export function gateTimes(steps: number): number[] {
  return [...new Set(Array.from({ length: 21 }, (_, i) => Math.round(1 + ((steps - 1) * i) / 20)))];
}

export async function compileLearner(
  { settings, size, classes, graph, features, start }: Setup,
  training: Labels,
  { backend, seed }: FitContext,
): Promise<Learner> {
  const { steps, draws, rate, decay } = settings;
  const lossOf = (denoiser: Denoiser, target: Tensor, key: Tensor): Tensor => {
    const [maskKey, featureKey, ...dropoutKeys] = split(key, draws + 2);
    const projected = project(
      dropFeatures(features, settings.dropout, featureKey),
      denoiser.layers[0].weights,
    );
    return maskedLoss(
      settings,
      training,
      target,
      drawMaskings(maskKey, size, steps, draws),
      (visible, t, draw) => denoise(settings, denoiser, graph, { projected, visible, t }, dropoutKeys[draw]),
    );
  };
  const first = { adam: adamStart(start), key: randomKey(seed, 'masking'), target: zeros([size, classes]) };
  const program = await compile(backend, first, ({ adam, key, target }) => {
    const [nextKey, drawKey] = split(key);
    const { value, gradient } = valueAndGrad((denoiser: Denoiser) =>
      add(lossOf(denoiser, target, drawKey), mul(halfSquares(leavesOf(denoiser)), decay)),
    )(adam.parameters);
    return {
      state: { adam: adamStep(adam, gradient, { rate }), key: nextKey, target },
      output: { parameters: adam.parameters, objective: neg(value) },
    };
  });
  return { ...program, aimAt: (labels) => program.write(({ target }) => target, oneHot(labels, classes)) };
}

export async function compileSampler(
  { settings, size, classes, graph, features, start }: Setup,
  { backend, keep }: FitContext,
): Promise<SamplerOf> {
  const { steps } = settings;
  const preparer = keep(
    await compile(backend, start, (state) => ({
      state,
      output: {
        projected: project(features, state.layers[0].weights),
        gates: stack(gateTimes(steps).map((t) => mean(gateOf(state, tensor([t], [])), 1))),
      },
    })),
  );
  const blank = {
    projected: zeros([size, start.layers[0].bias.size]),
    visible: zeros([size, classes]),
    t: zeros([]),
  };
  const denoising = keep(
    await compile(backend, { denoiser: start, noisy: blank }, (state) => ({
      state,
      output: denoise(settings, state.denoiser, graph, state.noisy),
    })),
  );
  return async (parameters) => {
    preparer.assign((state) => state, parameters);
    await preparer.run();
    const { projected, gates } = await preparer.output();
    denoising.assign(({ denoiser }) => denoiser, parameters);
    denoising.write(({ noisy }) => noisy.projected, projected);
    const logits: Sampler['logits'] = async (visible, t) => {
      denoising.write(({ noisy }) => noisy.visible, oneHot(visible, classes));
      denoising.write(({ noisy }) => noisy.t, [t]);
      await denoising.run();
      return denoising.output();
    };
    return { classes, shares: revealShares(steps), logits, gates };
  };
}
