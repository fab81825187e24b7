import type { StateSpaceModel } from '../../data/model/model';
import { broadcastTo, slice, type Tensor } from '../../engine';
import { asRows, localFlow, sharedFlow, type FlowProblem } from '../../kernels';
import { TRAILS_SHOWN, trailsOf } from './report';

/** Each trail repeats the flow's factorisations, which is not worth it for a large state. */
const MOST_STATES_FOR_TRAILS = 32;

/** Moves all particles by the flow that is linearised along the path of `problem.mu`. */
export function flowTogether(
  model: StateSpaceModel,
  problem: FlowProblem,
  particles: Tensor,
): { moved: Tensor; logDet: Tensor; trails?: Tensor } {
  const flow = sharedFlow(problem, problem.mu);
  const result = { moved: flow.apply(particles), logDet: flow.logDet };
  if (model.states.length > MOST_STATES_FOR_TRAILS) return result;
  const few = slice(particles, 0, Math.min(TRAILS_SHOWN, particles.shape[0]));
  return {
    ...result,
    trails: trailsOf(model, few, localFlow(problem, broadcastTo(problem.mu, few.shape), asRows(few)).trail),
  };
}
