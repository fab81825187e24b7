// Gromov-Wasserstein matching with squared loss and uniform marginals, by proximal steps (Xu et al., 2019).
// The plan is kept as its logarithm, so no ρ makes a row or a column vanish. Gradients pass through every step.
import {
  add,
  compile,
  exp,
  full,
  iterate,
  matmul,
  mean,
  mul,
  reshape,
  square,
  sub,
  sum,
  transpose,
  zeros,
  type Backend,
  type Tensor,
} from '../../engine';
import { logSumExp } from '../weights';

/** The costs within each set: C₁ [n, n] and C₂ [m, m]. */
export type Costs = readonly [Tensor, Tensor];

export interface Schedule {
  /** The weight of KL(T ‖ the previous T) in a proximal step. */
  rho: number;
  /** How often the loss is linearised. */
  outer: number;
  /** Proximal steps on each linearisation. */
  inner: number;
  /** Sinkhorn scalings in each proximal step. */
  scalings: number;
}

/** log T [n, m], and the logarithm of the latest column scaling b [1, m], from which the next one starts. */
export type Coupling = { logPlan: Tensor; logB: Tensor };

export function uniformCoupling(n: number, m: number): Coupling {
  return { logPlan: full([n, m], -Math.log(n * m)), logB: zeros([1, m]) };
}

/** L(T)[i, j] = Σ_kl (C₁[i, k] − C₂[j, l])² T[k, l], for a T with uniform marginals. */
function linearisedLoss([first, second]: Costs, plan: Tensor): Tensor {
  const ofRows = mean(square(first), 1, { keepAxis: true });
  const ofColumns = mean(square(second), 1);
  return sub(add(ofRows, ofColumns), mul(matmul(matmul(first, plan), transpose(second)), 2));
}

/** ⟨L(T), T⟩ */
export function discrepancy(costs: Costs, plan: Tensor): Tensor {
  return sum(mul(linearisedLoss(costs, plan), plan));
}

/** Steps towards the plan that minimises ⟨loss, T⟩: T ← diag(a) (exp(−loss / ρ) ⊙ T) diag(b). */
export function proximalSteps(
  loss: Tensor,
  start: Coupling,
  { rho, inner, scalings }: Omit<Schedule, 'outer'>,
): Coupling {
  const [n, m] = loss.shape;
  const logKernel = mul(loss, -1 / rho);
  const step = (before: Coupling): Coupling => {
    const logM = add(before.logPlan, logKernel);
    const scale = ([, logB]: Tensor[]): Tensor[] => {
      const logA = sub(-Math.log(n), reshape(logSumExp(add(logM, logB), 1), [n, 1]));
      return [logA, sub(-Math.log(m), reshape(logSumExp(add(logM, logA), 0), [1, m]))];
    };
    const scales = [zeros([n, 1]), before.logB];
    // A loop's gradient runs its body again, which a single scaling can be spared.
    const [logA, logB] = scalings === 1 ? scale(scales) : iterate(scalings, scale, scales);
    return { logPlan: add(add(logM, logA), logB), logB };
  };
  return iterate(inner, step, start);
}

function outerStep(costs: Costs, coupling: Coupling, schedule: Schedule): Coupling {
  return proximalSteps(linearisedLoss(costs, exp(coupling.logPlan)), coupling, schedule);
}

const startFor = ([first, second]: Costs): Coupling => uniformCoupling(first.shape[0], second.shape[0]);

/** log T */
export function gromovWasserstein(costs: Costs, schedule: Schedule): Tensor {
  return iterate(schedule.outer, (coupling) => outerStep(costs, coupling, schedule), startFor(costs)).logPlan;
}

/** The same solve, with log T after each outer step. */
export async function* solverSteps(
  backend: Backend,
  costs: Costs,
  schedule: Schedule,
): AsyncGenerator<{ step: number; logPlan: Float64Array }> {
  using program = await compile(backend, startFor(costs), (coupling) => ({
    state: outerStep(costs, coupling, schedule),
  }));
  for (let step = 1; step <= schedule.outer; step++) {
    await program.run();
    yield { step, logPlan: await program.read(({ logPlan }) => logPlan) };
  }
}

/** The column with the most weight in each row of a plan, or of its logarithm. */
export function matchesOf(plan: Float64Array, columns: number): number[] {
  return Array.from({ length: plan.length / columns }, (_, i) =>
    plan
      .subarray(i * columns, (i + 1) * columns)
      .reduce((best, value, j, row) => (value > row[best] ? j : best), 0),
  );
}
