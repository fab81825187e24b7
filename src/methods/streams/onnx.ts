import type { OnnxNetwork } from '../../engine';
import type { DynamicsProblem } from '../../tasks/dynamics/types';
import { oneStepOnnx } from '../dynamics/one-step';
import type { OnlineSetup } from './learner';
import { ownState } from './machine';
import type { OnlineState } from './online';
import { usable } from './past-scaling';

/** The transition as it stood after the last row. There is none before the stream has its units. */
export function learnedOnnx(
  problem: DynamicsProblem,
  { method, settings, targets, controls, seed }: OnlineSetup,
  state: OnlineState,
): OnnxNetwork | undefined {
  const units = state.scalings?.map(usable);
  if (!units) return undefined;
  const [scalings, controlScalings] = [units.slice(0, targets), units.slice(targets)];
  const learner = method.learner({ scalings, controls, seed }, settings);
  const step = learner.oneStep?.(ownState(learner, state.arrays));
  return step && oneStepOnnx(problem, { scalings, controlScalings }, step);
}
