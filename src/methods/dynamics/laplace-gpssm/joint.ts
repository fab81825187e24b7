// The log joint g(X) of a window's states and readings given v, with its gradient and its exact Hessian in X.
// There are N windows of T rows, each with its own function. A path X is [states, T + 1, N], and x₀ comes before the first row.
import type { BlockTridiagonal } from '../../../blocks/block-tridiagonal';
import { sparseGp, type GpParameters } from '../../../blocks/gp/sparse';
import { transitionInputs } from '../../../blocks/state-space/ensemble';
import {
  add,
  addAll,
  broadcastTo,
  concat,
  div,
  exp,
  full,
  log,
  matmul,
  mul,
  neg,
  permuteAxes,
  reshape,
  slice,
  square,
  sub,
  sum,
  transpose,
  where,
  zeros,
  type Tensor,
} from '../../../engine';
import { eye } from '../../../kernels';

export type Model = {
  /** One squared-exponential kernel for all the states. */
  gp: GpParameters;
  /** Q: [states, 1] */
  processVariance: Tensor;
  /** R: [targets] */
  noiseVariance: Tensor;
  /** b: [targets] */
  offset: Tensor;
};

export type Windows = {
  /** [targets, T, N] */
  y: Tensor;
  mask: Tensor;
  /** [controls, T, N] */
  controls: Tensor;
  /** [T, N], and 0 past the end of a short window. A state there is standard normal, and so integrates to 1. */
  isInside: Tensor;
};

export interface Expansion {
  /** g: [N] */
  value: Tensor;
  /** It has the shape of the path. */
  gradient: Tensor;
  /** The gradient if the variance B did not depend on the state. */
  meanGradient: Tensor;
  /** H, the Hessian of −g, in blocks [time, N, states, states]. */
  hessian: BlockTridiagonal;
  /** The Gauss–Newton part of H. It is positive definite everywhere, and only guides the search. */
  guide: BlockTridiagonal;
}

export type LogJoint = (path: Tensor) => Expansion;

/** Of one transition at each point. The slopes are those of its log density, and A and E its shares of H. */
type Terms = Record<
  'logDensity' | 'viaMean' | 'viaVariance' | 'toAfter' | 'V' | 'E' | 'guideE' | 'A' | 'guideA',
  Tensor
>;

/** uᵢ wₗ as [i, l, ...], for u [i, ...] and w [l, ...]. */
const outer = (u: Tensor, w: Tensor): Tensor => mul(reshape(u, u.shape.toSpliced(1, 0, 1)), w);

/** The transition's log density at P points and its derivatives in the previous state. v is [states, M, P]. */
function transitionTerms(
  { gp: parameters, processVariance }: Model,
  v: Tensor,
  residual: boolean,
  { before, after, controls, isInside }: Record<'before' | 'after' | 'controls' | 'isInside', Tensor>,
): Terms {
  const [d, M] = v.shape;
  const gp = sparseGp(parameters, 'se');
  const identity = reshape(eye(d), [d, d, 1]);
  const curvatures = reshape(exp(mul(slice(parameters.logLengths, 0, d, 1), -2)), [d, 1, 1]);
  const z = permuteAxes(slice(parameters.inducing, 0, d, 2), [2, 1, 0]);

  // ∂k/∂sᵢ = −k hᵢ, and ∂²k/∂sᵢ∂sₗ = k (hᵢ hₗ − [i = l] / lᵢ²).
  const k = mul(gp.correlations(transitionInputs(before, controls)), isInside);
  const h = mul(sub(reshape(before, [d, 1, isInside.size]), z), curvatures);
  const a = matmul(gp.whitening, k);
  const slopes = matmul(gp.whitening, neg(mul(k, h)));

  const carried = residual ? isInside : 0;
  const e = sub(after, add(mul(before, carried), sum(mul(v, a), 1)));
  const V = where(isInside, add(processVariance, gp.residualVariance(a)), 1);
  const r = div(e, V);
  /** ∂(m + μ)_d / ∂sᵢ as [i, d, P], and ∂B/∂sᵢ as [i, P]. */
  const J = add(sum(outer(slopes, v), 2), mul(identity, carried));
  const j = mul(sum(mul(slopes, a), 1), -2);
  const c = mul(sum(sub(div(1, V), square(r)), 0), 0.5);

  // −Σ (e/V) hess μ + c hess B. Both are linear in hess k, so their weights are added first.
  const weights = mul(
    matmul(
      transpose(gp.whitening),
      neg(add(sum(mul(v, reshape(r, [d, 1, isInside.size])), 0), mul(a, mul(c, 2)))),
    ),
    k,
  );
  const bending = sub(
    sum(sub(outer(mul(h, weights), h), outer(mul(slopes, mul(c, 2)), slopes)), 2),
    mul(mul(identity, curvatures), sum(reshape(weights, [M, isInside.size]), 0)),
  );
  const guideA = sum(outer(div(J, V), J), 2);
  const mixed = sum(mul(J, div(r, V)), 1);
  const ofVariance = sum(div(sub(square(r), div(0.5, V)), V), 0);
  const guideE = neg(div(J, V));
  return {
    logDensity: mul(sum(add(mul(e, r), log(mul(V, 2 * Math.PI))), 0), -0.5),
    viaMean: sum(mul(J, r), 1),
    viaVariance: neg(mul(j, c)),
    toAfter: neg(r),
    V,
    guideE,
    guideA,
    E: sub(guideE, outer(j, div(r, V))),
    A: addAll(guideA, bending, outer(mixed, j), outer(j, mixed), mul(outer(j, j), ofVariance)),
  };
}

/** For functions v [states, M, N]. The prior of x₀ is N(0, I). */
export function logJoint(model: Model, v: Tensor, windows: Windows, residual: boolean): LogJoint {
  const [d, M, N] = v.shape;
  const [targets, T] = windows.y.shape;
  const flat = (x: Tensor): Tensor => reshape(x, [...x.shape.slice(0, -2), T * N]);
  const byTime = (x: Tensor): Tensor => reshape(x, [...x.shape.slice(0, -1), T, N]);
  const asBlocks = (x: Tensor): Tensor => permuteAxes(x, [2, 3, 0, 1]);
  const forAllStates = (x: Tensor): Tensor => (d > targets ? concat([x, zeros([d - targets, T, N])]) : x);
  const [R, b] = [model.noiseVariance, model.offset].map((x) => reshape(x, [targets, 1, 1]));
  const atEveryTime = flat(broadcastTo(reshape(v, [d, M, 1, N]), [d, M, T, N]));
  const readingPrecision = div(windows.mask, R);

  return (path) => {
    const [first, after] = [slice(path, 0, 1, 1), slice(path, 1, T + 1, 1)];
    const terms = transitionTerms(model, atEveryTime, residual, {
      before: flat(slice(path, 0, T, 1)),
      after: flat(after),
      controls: flat(windows.controls),
      isInside: flat(windows.isInside),
    });
    const misfit = sub(sub(windows.y, b), slice(after, 0, targets));
    const pull = mul(misfit, readingPrecision);
    const ofReadings = sum(add(mul(misfit, pull), mul(windows.mask, log(mul(R, 2 * Math.PI)))), 0);
    const ofFirst = reshape(sum(add(square(first), Math.log(2 * Math.PI)), 0), [N]);

    const onBefore = (x: Tensor): Tensor => concat([byTime(x), zeros([...x.shape.slice(0, -1), 1, N])], -2);
    const meanGradient = add(
      concat([neg(first), add(byTime(terms.toAfter), forAllStates(pull))], 1),
      onBefore(terms.viaMean),
    );
    const ownPrecision = concat(
      [full([d, 1, N], 1), add(div(1, byTime(terms.V)), forAllStates(readingPrecision))],
      1,
    );
    const banded = (A: Tensor, E: Tensor): BlockTridiagonal => ({
      diagonal: asBlocks(add(mul(reshape(eye(d), [d, d, 1, 1]), ownPrecision), onBefore(A))),
      above: asBlocks(byTime(E)),
    });
    return {
      value: sub(sum(sub(byTime(terms.logDensity), mul(ofReadings, 0.5)), 0), mul(ofFirst, 0.5)),
      gradient: add(meanGradient, onBefore(terms.viaVariance)),
      meanGradient,
      hessian: banded(terms.A, terms.E),
      guide: banded(terms.guideA, terms.guideE),
    };
  };
}
