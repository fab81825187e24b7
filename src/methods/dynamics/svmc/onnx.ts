import { add, broadcastTo, concat, reshape, slice, transpose, zeros } from '../../../engine';
import type { OneStep } from '../one-step';
import { inputsOf, mixed, networkJump, remembering, type Model, type State } from './model';
import { jumpOf } from './particle-gp';

/** The state is followed by its memory, which has no variance. */
export function oneStepOf(
  model: Model,
  { adam: { parameters: theta }, particles, weights, posteriors }: State,
): OneStep {
  const { gp, states } = model;
  const [count, width] = particles.shape;
  return {
    states: width,
    next(state, given) {
      const [before, controls] = [transpose(state), reshape(given, [given.size])];
      const inputs = inputsOf(before, controls);
      const jump = posteriors
        ? mixed(weights, jumpOf(gp, posteriors, broadcastTo(inputs, [count, inputs.size])))
        : { mean: networkJump(theta.network ?? [], inputs), variance: zeros([states]) };
      const variance = reshape(add(jump.variance, model.processVariance(theta)), [states, 1]);
      return {
        mean: transpose(remembering(add(slice(before, 0, states, 1), jump.mean), before, controls)),
        variance: concat([variance, zeros([width - states, 1])]),
      };
    },
    reading: (state) =>
      transpose(model.emission(theta).momentsAt(model.link(theta, transpose(slice(state, 0, states)))).mean),
  };
}
