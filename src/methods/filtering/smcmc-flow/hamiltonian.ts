// Manifold Hamiltonian Monte Carlo (Girolami and Calderhead, 2011) on a single state x [1, n]:
//   E(x, r) = U(x) + ½ log det G(x) + ½ rᵀ G(x)⁻¹ r,   r ~ N(0, G(x))
import {
  abs,
  add,
  addAll,
  div,
  full,
  grad,
  iterateUntil,
  less,
  log,
  matmul,
  max,
  mul,
  normal,
  scan,
  split,
  sqrt,
  sub,
  sum,
  transpose,
  uniform,
  where,
  type Tensor,
} from '../../../engine';
import { cholesky, choleskyLogDet, choleskySolve } from '../../../kernels';

/** G at one point. */
export interface Metric {
  logDet: Tensor;
  solve: (r: Tensor) => Tensor;
  /** Turns a standard normal row into a momentum. */
  colour: (z: Tensor) => Tensor;
}

export interface Geometry {
  potential: (x: Tensor) => Tensor;
  metricAt: (x: Tensor) => Metric;
  /** Then the leapfrog is explicit. */
  isConstant: boolean;
}

export type Phase = { x: Tensor; r: Tensor; isSound: Tensor };

const FIXED_POINT_TOLERANCE = 1e-5;
const MOST_FIXED_POINT_STEPS = 10;

export function diagonalMetric(G: Tensor): Metric {
  return { logDet: sum(log(G)), solve: (r) => div(r, G), colour: (z) => mul(z, sqrt(G)) };
}

export function denseMetric(G: Tensor): Metric {
  const L = cholesky(G);
  return {
    logDet: choleskyLogDet(L),
    solve: (r) => transpose(choleskySolve(L, transpose(r))),
    colour: (z) => matmul(z, transpose(L)),
  };
}

export function energy({ potential, metricAt }: Geometry, x: Tensor, r: Tensor): Tensor {
  const { logDet, solve } = metricAt(x);
  return addAll(potential(x), mul(logDet, 0.5), mul(sum(mul(r, solve(r))), 0.5));
}

/** The generalised leapfrog. `isSound` turns 0 if one of its two implicit equations does not converge. */
export function leapfrog(geometry: Geometry, { x, r, isSound }: Phase, size: number): Phase {
  const fixedPoint = (
    update: (guess: Tensor) => Tensor,
    start: Tensor,
  ): { state: Tensor; isDone: Tensor } => {
    if (geometry.isConstant) return { state: update(start), isDone: full([], 1) };
    return iterateUntil(
      MOST_FIXED_POINT_STEPS,
      (guess) => {
        const next = update(guess);
        return {
          state: next,
          isDone: less(max(abs(sub(next, guess))), mul(max(abs(next)), FIXED_POINT_TOLERANCE)),
        };
      },
      start,
    );
  };
  const kick = (at: Tensor, from: Tensor, momentum: Tensor): Tensor =>
    sub(from, mul(grad((point: Tensor) => energy(geometry, point, momentum))(at), size / 2));

  const half = fixedPoint((guess) => kick(x, r, guess), r);
  const velocity = geometry.metricAt(x).solve(half.state);
  const moved = fixedPoint(
    (guess) => add(x, mul(add(velocity, geometry.metricAt(guess).solve(half.state)), size / 2)),
    x,
  );
  return {
    x: moved.state,
    r: kick(moved.state, half.state, half.state),
    isSound: mul(isSound, mul(half.isDone, moved.isDone)),
  };
}

export function hamiltonianMove(
  key: Tensor,
  geometry: Geometry,
  x: Tensor,
  steps: number,
  size: number,
): { x: Tensor; isAccepted: Tensor; path: Tensor } {
  const [momentumKey, acceptKey] = split(key);
  const r = geometry.metricAt(x).colour(normal(momentumKey, x.shape));
  const advance = (phase: Phase): { carry: Phase; output: Tensor } => {
    const next = leapfrog(geometry, phase, size);
    return { carry: next, output: next.x };
  };
  const { carry: end, outputs: path } = scan(advance, { x, r, isSound: full([], 1) }, undefined, {
    length: steps,
  });
  const isAccepted = mul(
    end.isSound,
    less(log(uniform(acceptKey, [])), sub(energy(geometry, x, r), energy(geometry, end.x, end.r))),
  );
  return { x: where(isAccepted, end.x, x), isAccepted, path };
}
