// The M step: Adam on the noise regression, for a labelling drawn from the buffer.
import { halfSquares } from '../../../blocks/graph-networks/network';
import {
  adamStart,
  adamStep,
  add,
  compile,
  div,
  equal,
  floor,
  leavesOf,
  mapTree,
  maximum,
  mul,
  neg,
  randomKey,
  reshape,
  split,
  sub,
  tensor,
  uniform,
  valueAndGrad,
  zeros,
  type Resumable,
  type Tensor,
} from '../../../engine';
import { arange, take } from '../../../kernels';
import type { Labels } from '../../../tasks/node-classification/types';
import type { FitContext } from '../../method';
import { lossWeights } from '../losses';
import { denoiserOf, type Denoiser, type Setup } from './denoiser';
import { noiseLoss } from './process';
import type { Weights } from './sampler';

export interface Learner extends Disposable, Resumable {
  learnFrom: (labellings: readonly Labels[]) => void;
  run: (times: number) => Promise<void>;
  output: () => Promise<{ weights: Weights; objective: Float64Array }>;
}

/** `labels` is [nodes], with a class for every node that has a weight. */
export function labellingLoss(
  setup: Setup,
  network: Denoiser,
  training: Labels,
  labels: Tensor,
  key: Tensor,
): Tensor {
  const { size, classes, schedule, settings } = setup;
  const [dropoutKey, noiseKey] = split(key);
  return noiseLoss(
    denoiserOf(setup, network, dropoutKey),
    schedule,
    {
      clean: equal(reshape(labels, [size, 1, 1]), arange(classes)),
      weights: tensor(lossWeights(training, settings.inductive), [size, 1, 1]),
      copies: settings.draws,
    },
    noiseKey,
  );
}

export async function compileLearner(
  setup: Setup,
  start: Denoiser,
  training: Labels,
  { backend, seed }: FitContext,
): Promise<Learner> {
  const { size, settings } = setup;
  const capacity = settings.inductive ? 1 : settings.buffer;
  const program = await compile(
    backend,
    {
      adam: adamStart(start),
      average: start,
      key: randomKey(seed, 'diffusion'),
      buffer: zeros([capacity, size]),
      filled: zeros([]),
    },
    (state) => {
      const { adam, buffer, filled } = state;
      const [key, pickKey, lossKey] = split(state.key, 3);
      const labels = take(buffer, floor(mul(uniform(pickKey, []), filled)));
      const { value, gradient } = valueAndGrad((network: Denoiser) =>
        add(
          labellingLoss(setup, network, training, labels, lossKey),
          mul(halfSquares(leavesOf(network)), settings.decay),
        ),
      )(adam.parameters);
      const next = adamStep(adam, gradient, { rate: settings.rate });
      const latest = leavesOf(next.parameters);
      const share = maximum(div(1, next.steps), 1 / settings.averaging);
      const average = mapTree(state.average, (leaf, i) =>
        add(mul(leaf, sub(1, share)), mul(latest[i], share)),
      );
      return {
        state: { ...state, key, adam: next, average },
        output: neg(value),
      };
    },
  );
  return {
    ...program,
    learnFrom(labellings) {
      const rows = new Float64Array(capacity * size);
      labellings.forEach((labels, i) => rows.set(labels, i * size));
      program.write((state) => state.buffer, rows);
      program.write((state) => state.filled, [labellings.length]);
    },
    output: async () => ({
      objective: await program.output(),
      weights: await program.read((state) => state.average),
    }),
  };
}
