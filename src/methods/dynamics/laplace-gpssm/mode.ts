// The search for the mode of each path, and the Laplace approximation around it.
import {
  bandFactor,
  bandLogDet,
  bandSolve,
  isPositiveDefinite,
  type BandFactor,
  type BlockTridiagonal,
} from '../../../blocks/block-tridiagonal';
import type { GpParameters } from '../../../blocks/gp/sparse';
import {
  add,
  concat,
  equal,
  exp,
  full,
  iterateUntil,
  leavesOf,
  less,
  mapTree,
  max,
  maximum,
  minimum,
  mul,
  neg,
  permuteAxes,
  reshape,
  slice,
  stopGradient,
  sub,
  sum,
  where,
  zeros,
  type Backend,
  type Tensor,
} from '../../../engine';
import { asColumns, asRows, eye, squaredDistances } from '../../../kernels';
import type { LogJoint } from './joint';

/** In length scales, from the nearest inducing input. */
const FURTHEST = 4;
const FLOAT32_TOLERANCE = 1e-3;
/** A Newton step that promises less than this is taken untested, since float32 cannot see so small a rise in g. */
const TRUSTED_RISE = 0.02;
const SHORTENING = 0.3;
/**
 * The first steps solve the linearised model, as an iterated Kalman smoother does. Far from the mode, the true gradient
 * would excuse the misfit by moving states to where B is large, and end in a poor mode.
 */
const LINEAR_STEPS = 2;

/** One search for each of N paths. */
export type Search = {
  /** The trials so far. */
  count: Tensor;
  path: Tensor;
  /** g and H there. */
  value: Tensor;
  hessian: BlockTridiagonal;
  isPositive: Tensor;
  /** The next trial is path + length · direction. */
  direction: Tensor;
  length: Tensor;
  /** What a whole step would add to g, if g were quadratic. */
  rise: Tensor;
  isSettled: Tensor;
};

export function reachableTolerance(asked: number, { highestPrecision }: Backend): number {
  return highestPrecision === 'float64' ? asked : Math.max(asked, FLOAT32_TOLERANCE);
}

/** Between a path [states, time, N] and the solver's columns [time, N, states, 1]. */
export const toColumns = (path: Tensor): Tensor => asColumns(permuteAxes(path, [1, 2, 0]));
const fromColumns = (columns: Tensor): Tensor =>
  permuteAxes(reshape(columns, columns.shape.slice(0, 3)), [2, 0, 1]);

const solved = (factor: BandFactor, path: Tensor): Tensor => fromColumns(bandSolve(factor, toColumns(path)));
const forBlocks = (flags: Tensor): Tensor => reshape(flags, [flags.size, 1, 1]);

export function startSearch(path: Tensor): Search {
  const [d, times, N] = path.shape;
  return {
    count: zeros([]),
    path,
    value: zeros([N]),
    hessian: { diagonal: zeros([times, N, d, d]), above: zeros([times - 1, N, d, d]) },
    isPositive: zeros([N]),
    direction: zeros(path.shape),
    length: full([N], 1),
    rise: zeros([N]),
    isSettled: zeros([N]),
  };
}

/** One trial of damped Newton. It is kept if g rises, and else the step is shortened. */
export function advance(g: LogJoint, search: Search, tolerance: number): Search {
  const path = add(search.path, mul(search.direction, search.length));
  const { value, gradient, meanGradient, hessian, guide } = g(path);
  const [goesLinearly, isUntested] = [LINEAR_STEPS, LINEAR_STEPS + 1].map((n) => less(search.count, n));
  const N = value.size;
  const guides = leavesOf(guide);
  const both = bandFactor(mapTree(hessian, (blocks, i) => concat([blocks, guides[i]], 1)));
  const isPositive = slice(isPositiveDefinite(both), 0, N);
  const isNewton = where(goesLinearly, 0, isPositive);
  const factor = mapTree(both, (blocks) =>
    where(forBlocks(isNewton), slice(blocks, 0, N, 1), slice(blocks, N, 2 * N, 1)),
  );
  const direction = solved(factor, where(goesLinearly, meanGradient, gradient));
  const rise = mul(sum(sum(mul(direction, gradient), 0), 0), 0.5);

  const isTrusted = mul(mul(search.isPositive, isPositive), less(maximum(search.rise, rise), TRUSTED_RISE));
  const isTaken = where(
    search.isSettled,
    0,
    maximum(less(search.value, value), maximum(isTrusted, isUntested)),
  );
  const taken = (next: Tensor, old: Tensor): Tensor => where(isTaken, next, old);
  const old = leavesOf(search.hessian);
  // Where H is indefinite g curves upwards, so steps along the guide may grow past 1.
  const longer = minimum(mul(search.length, 2), where(isPositive, 1, 4));
  return {
    count: add(search.count, 1),
    path: taken(path, search.path),
    value: taken(value, search.value),
    hessian: mapTree(hessian, (blocks, i) => where(forBlocks(isTaken), blocks, old[i])),
    isPositive: taken(isPositive, search.isPositive),
    direction: taken(direction, search.direction),
    length: taken(where(isUntested, 1, longer), mul(search.length, SHORTENING)),
    rise: taken(rise, search.rise),
    isSettled: taken(mul(isNewton, less(rise, tolerance)), search.isSettled),
  };
}

export function findModes(
  g: LogJoint,
  start: Tensor,
  { trials, tolerance }: { trials: number; tolerance: number },
): Search {
  return iterateUntil(
    trials,
    (search: Search) => {
      const state = advance(g, search, tolerance);
      return { state, isDone: equal(sum(state.isSettled), state.isSettled.size) };
    },
    startSearch(start),
  ).state;
}

/** 0 for a draw to drop: its search did not settle where H is positive definite, or ended far from every inducing input. */
export function isSound({ path, isSettled }: Search, { inducing, logLengths }: GpParameters): Tensor {
  const [d, times, N] = path.shape;
  const inverseLengths = exp(neg(slice(logLengths, 0, d, 1)));
  const distances = squaredDistances(
    mul(slice(inducing, 0, d, 2), asRows(inverseLengths)),
    mul(reshape(path, [d, times * N]), asColumns(inverseLengths)),
  );
  const furthest = max(reshape(neg(max(neg(distances), 1)), [times, N]), 0);
  return mul(isSettled, less(furthest, FURTHEST ** 2));
}

/** The factor of H, or of the identity for a dropped draw, which must put no NaN in a gradient. */
export function factorWhere(isKept: Tensor, { diagonal, above }: BlockTridiagonal): BandFactor {
  return bandFactor({
    diagonal: where(forBlocks(isKept), diagonal, eye(diagonal.shape[2])),
    above: where(forBlocks(isKept), above, 0),
  });
}

/**
 * ℓ = g(X̂) − ½ log det H + ½ d (T + 1) log 2π for each draw, and 0 for one that is dropped.
 * The search is a constant here. The mode moves with the parameters as dX̂ = H⁻¹ d∇g.
 */
export function laplaceEvidence(
  g: LogJoint,
  search: Search,
  isKept: Tensor,
  { logDeterminant, implicitGradient }: { logDeterminant: boolean; implicitGradient: boolean },
): Tensor {
  const mode = where(isKept, search.path, 0);
  const move = solved(factorWhere(isKept, search.hessian), g(mode).gradient);
  const { value, hessian } = g(implicitGradient ? add(mode, sub(move, stopGradient(move))) : mode);
  const [d, times] = mode.shape;
  const volume = mul(sub(d * times * Math.log(2 * Math.PI), bandLogDet(factorWhere(isKept, hessian))), 0.5);
  return where(isKept, logDeterminant ? add(value, volume) : value, 0);
}
