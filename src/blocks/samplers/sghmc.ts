// Stochastic-gradient Hamiltonian Monte Carlo with an adapted diagonal mass (Springenberg et al., 2016).
// Nothing is rejected, so the draws have a bias that falls with the step size.
import {
  add,
  div,
  full,
  grad,
  leavesOf,
  mapTree,
  maximum,
  mul,
  normal,
  split,
  sqrt,
  square,
  sub,
  where,
  zeros,
  zerosLike,
  type Operand,
  type Tensor,
  type Tree,
} from '../../engine';

/** Keeps the mass positive where the gradient is 0. */
const LEAST_MEAN_SQUARE = 1e-16;

export type SghmcState<P extends Tree> = {
  position: P;
  momentum: P;
  /** Running means of the gradient and its square, over about τ = `memory` steps. */
  meanGradient: P;
  meanSquare: P;
  memory: P;
  steps: Tensor;
};

export interface SghmcOptions<P extends Tree> {
  /** ε */
  stepSize: number;
  /** The share of ε that each part takes, where some are much stiffer than others. */
  shares?: P;
  /** α */
  friction: number;
  /** T. It divides the energy and the variance of the noise alike, so it leaves the target as it is. */
  count: number;
  /** 1 during burn-in. With 0 the mass is frozen, which the draws need to follow the target. */
  isAdapting: Operand;
  /**
   * τ is at least this share of the steps so far. With 0, the original rule, a smooth gradient keeps τ at a few
   * steps: the mass then follows the position, and that heats the chain for as long as it adapts.
   */
  settling: number;
}

export function sghmcStart<P extends Tree>(position: P): SghmcState<P> {
  const ones = mapTree(position, ({ shape }) => full(shape, 1));
  const momentum = zerosLike(position);
  return { position, momentum, meanGradient: ones, meanSquare: ones, memory: ones, steps: zeros([]) };
}

/** p ← (1 − α) p − ε² g / √g₂ + N(0, 2 ε² α / (T √g₂)) and θ ← θ + p, where g is the gradient of −log q / T. */
export function sghmcStep<P extends Tree>(
  state: SghmcState<P>,
  logDensity: (position: P) => Tensor,
  key: Tensor,
  { stepSize, shares, friction, count, isAdapting, settling }: SghmcOptions<P>,
): SghmcState<P> {
  const g = leavesOf(grad((position: P) => div(logDensity(position), -count))(state.position));
  const [g1, g2, tau] = [state.meanGradient, state.meanSquare, state.memory].map(leavesOf);
  const blended = (old: Tensor, latest: Tensor, i: number): Tensor =>
    where(isAdapting, add(old, div(sub(latest, old), add(tau[i], 1))), old);
  const meanGradient = mapTree(state.meanGradient, (old, i) => blended(old, g[i], i));
  const meanSquare = mapTree(state.meanSquare, (old, i) =>
    maximum(blended(old, square(g[i]), i), LEAST_MEAN_SQUARE),
  );
  const steps = add(state.steps, 1);
  const memory = mapTree(state.memory, (old, i) => {
    const adapted = add(1, mul(old, sub(1, div(square(g1[i]), g2[i]))));
    return where(isAdapting, maximum(adapted, mul(steps, settling)), old);
  });

  const keys = split(key, g.length);
  const rates = leavesOf(meanSquare).map((leaf, i) =>
    div(square(mul(leavesOf(shares)[i] ?? 1, stepSize)), sqrt(leaf)),
  );
  const momentum = mapTree(state.momentum, (p, i) =>
    add(
      sub(mul(p, 1 - friction), mul(rates[i], g[i])),
      mul(sqrt(mul(rates[i], (2 * friction) / count)), normal(keys[i], p.shape)),
    ),
  );
  const moves = leavesOf(momentum);
  const position = mapTree(state.position, (theta, i) => add(theta, moves[i]));
  return { position, momentum, meanGradient, meanSquare, memory, steps };
}
