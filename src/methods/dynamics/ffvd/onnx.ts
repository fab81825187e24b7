import { mixtureOf } from '../../../blocks/distributions';
import { constantsLike, mean, stack, type Values } from '../../../engine';
import type { OneStep } from '../one-step';
import { thinned } from '../recorded';
import { readingsOf, type Observed, type Unknowns } from './density';
import { systemOf } from './forecast';

/** Each has its own kernel matrix in the file. */
const MOST_SAMPLES = 50;

type Sampled = Omit<Unknowns, 'x'>;

export function oneStepOf(samples: readonly Values<Sampled>[], like: Sampled, observed: Observed): OneStep {
  const used = thinned(samples, MOST_SAMPLES).map(({ v, hyper }) =>
    constantsLike({ v: like.v, hyper: like.hyper }, { v, hyper }),
  );
  return {
    states: like.v.shape[0],
    description: `One step of the learned transition, averaged over ${used.length} samples of its function.`,
    next(state, controls) {
      const steps = used.map((sample) => systemOf(sample, observed).transition(state, controls));
      const [means, variances] = (['mean', 'variance'] as const).map((part) =>
        stack(steps.map((step) => step[part])),
      );
      return mixtureOf(means, variances);
    },
    reading: (state) => mean(stack(used.map(({ hyper }) => readingsOf(hyper, state))), 0),
  };
}
