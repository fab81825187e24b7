// The Lagrange multiplier β of the constraint Rec ≥ R₀. Rec and R₀ are averages over rows.
import { add, minimum, mul, sub, tensor, zeros, type Tensor } from '../../../engine';

const MEMORY = 0.5;
const RATE = 0.001;
const LARGEST_LOG_BETA = Math.log(1e4);

export type Constraint = {
  /** R₀ */
  goal: Tensor;
  /** R̂ */
  average: Tensor;
  logBeta: Tensor;
};

/** β starts at 1. */
export function newConstraint(goal: number): Constraint {
  return { goal: tensor([goal], []), average: tensor([goal], []), logBeta: zeros([]) };
}

/** R̂ ← ½ R̂ + ½ Rec, and β ← β exp(−0.001 (R̂ − R₀)). */
export function updateConstraint({ goal, average, logBeta }: Constraint, reconstruction: Tensor): Constraint {
  const next = add(mul(average, MEMORY), mul(reconstruction, 1 - MEMORY));
  return {
    goal,
    average: next,
    logBeta: minimum(sub(logBeta, mul(sub(next, goal), RATE)), LARGEST_LOG_BETA),
  };
}
