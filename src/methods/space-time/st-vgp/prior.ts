// The separable prior: M independent processes in time, mixed over space.
import {
  abs,
  add,
  concat,
  cos,
  div,
  exp,
  expm1,
  full,
  less,
  matmul,
  maximum,
  minimum,
  mul,
  neg,
  reshape,
  sigmoid,
  sin,
  slice,
  sqrt,
  square,
  sub,
  sum,
  transpose,
  where,
  zeros,
  type Tensor,
} from '../../../engine';
import { cholesky, eye, triangularSolve } from '../../../kernels';

export const JITTER = 1e-4;
/** The least signal or noise variance, for readings of variance 1. */
export const LEAST_VARIANCE = 1e-4;
const SERIES_TERMS = 14;
/** Added to I − A Aᵀ, which single precision could leave indefinite over a tiny step. */
const LEAST_INNOVATION = 5e-7;

export type Parameters = {
  logTimeScale: Tensor;
  /** [2], one for each axis. */
  logLengths: Tensor;
  logVariance: Tensor;
  logNoise: Tensor;
  /** The logit of the share of the variance that each site has to itself. */
  ownShare?: Tensor;
  /** The logit of the weight on the likeness of the sites' readings. */
  likenessShare?: Tensor;
  /** Without it, the kernel in time is Matérn-3/2. The fast rate is 1 + exp(`logExcess`) times the slow one. */
  twoScales?: Record<'logExcess' | 'angle', Tensor>;
  /** Z, as [M, 2]. Without it, the sites are the inducing points. */
  places?: Tensor;
};

export const varianceFrom = (logarithm: Tensor): Tensor => add(exp(logarithm), LEAST_VARIANCE);

/** Of one process's value and slope. A and Q are [parts or 1, steps or 1, 2, 2], and the stationary covariance is `variance` · I. */
export type Dynamics = Record<'A' | 'Q' | 'variance', Tensor>;

export function blockMatrix(rows: Tensor[][]): Tensor {
  return concat(
    rows.map((row) => concat(row, -1)),
    -2,
  );
}

/** 1 − e⁻ʸ (1 + y + y²/2). It cancels for small y, where the tail of the series of eʸ is summed instead. */
function exponentialTail(y: Tensor): Tensor {
  const small = minimum(y, 1);
  let series = full([], 1);
  for (let k = SERIES_TERMS; k > 3; k--) series = add(1, mul(series, div(small, k)));
  const closed = sub(1, mul(exp(neg(y)), add(add(1, y), div(square(y), 2))));
  return where(less(y, 1), mul(mul(exp(neg(small)), series), div(mul(small, square(small)), 6)), closed);
}

type UnitDynamics = Omit<Dynamics, 'variance'>;

/** Over x = √3 Δt / ℓ. The slope is divided by √3 / ℓ, so that both states have one variance. */
function matern(x: Tensor): UnitDynamics {
  const decay = exp(neg(x));
  const tail = exponentialTail(mul(x, 2));
  const cross = mul(square(mul(x, decay)), 2);
  const A = blockMatrix([
    [add(1, x), x],
    [neg(x), sub(1, x)],
  ]);
  const Q = blockMatrix([
    [tail, cross],
    [cross, add(tail, mul(mul(x, 4), square(decay)))],
  ]);
  return { A: mul(A, decay), Q };
}

/**
 * k = e⁻ᵘ (cosh κu + cos θ · sinh κu / κ), which decays at the two rates (1 ∓ κ) u = x and (1 + r) x. It is smooth
 * at θ = 0, where r → 0 gives Matérn-3/2, and otherwise a rough sum of two exponentials. The drift is N − I with
 * N² = κ² I, and N + Nᵀ has the eigenvalues ±2 √(cos² θ + κ² sin² θ), within ±2, so the stationary covariance is I.
 */
function twoScale(x: Tensor, { logExcess, angle }: NonNullable<Parameters['twoScales']>): UnitDynamics {
  const r = exp(logExcess);
  const [kappa, smoothness] = [div(r, add(r, 2)), cos(angle)];
  const [even, odd] = [mul(kappa, sin(angle)), div(mul(smoothness, sqrt(add(r, 1))), add(div(r, 2), 1))];
  const slow = exp(neg(x));
  const halfGap = mul(mul(slow, expm1(neg(mul(r, x)))), -0.5);
  const [cosh, sinh] = [sub(slow, halfGap), div(halfGap, kappa)];
  const A = blockMatrix([
    [add(cosh, mul(sinh, smoothness)), mul(sinh, add(even, odd))],
    [mul(sinh, sub(even, odd)), sub(cosh, mul(sinh, smoothness))],
  ]);
  return { A, Q: sub(mul(eye(2), 1 + LEAST_INNOVATION), matmul(A, transpose(A))) };
}

/** `gaps` end in two axes of length 1. */
export function dynamicsOf({ logTimeScale, logVariance, twoScales }: Parameters, gaps: Tensor): Dynamics {
  const x = mul(gaps, mul(exp(neg(logTimeScale)), Math.sqrt(3)));
  const variance = varianceFrom(logVariance);
  const { A, Q } = twoScales ? twoScale(x, twoScales) : matern(x);
  return { A, Q: mul(Q, variance), variance };
}

/** A product of one Matérn-3/2 kernel for each axis, between points [..., count, 2]. */
function spatialKernel(rows: Tensor, columns: Tensor, logLengths: Tensor): Tensor {
  const [alongX, alongY] = [0, 1].map((axis) => {
    const [from, to, logLength] = [rows, columns, logLengths].map((x) => slice(x, axis, axis + 1, -1));
    const r = mul(abs(sub(from, transpose(to))), mul(exp(neg(logLength)), Math.sqrt(3)));
    return mul(add(1, r), exp(neg(r)));
  });
  return mul(alongX, alongY);
}

/** f = B u + N(0, c), with B [parts, sites, M] and c [parts, 1, sites]. */
export type Mixing = Record<'B' | 'c', Tensor>;

/** `positions` are [parts, sites, 2], and `likeness` is [parts, sites, sites]. */
export type Layout = { positions: Tensor; likeness?: Tensor };

export function mixingOf(
  { logLengths, logVariance, ownShare, likenessShare, places }: Parameters,
  { positions, likeness }: Layout,
): Mixing {
  const [parts, sites] = positions.shape;
  const Z = places ?? positions;
  const identity = eye(places ? places.shape[0] : sites);
  const own = ownShare ? sigmoid(ownShare) : 0;
  const near = spatialKernel(Z, Z, logLengths);
  // An entrywise product of two correlation matrices is one too.
  const shared =
    likeness && likenessShare ? mul(near, sub(1, mul(sigmoid(likenessShare), sub(1, likeness)))) : near;
  const C = cholesky(add(mul(shared, sub(1, own)), mul(identity, add(own, JITTER))));
  if (!places) return { B: C, c: zeros([parts, 1, sites]) };
  const flat = reshape(positions, [parts * sites, 2]);
  const B = transpose(triangularSolve(C, spatialKernel(Z, flat, logLengths)));
  const c = mul(maximum(sub(1, sum(square(B), -1)), 0), varianceFrom(logVariance));
  return { B: reshape(B, [parts, sites, B.shape[1]]), c: reshape(c, [parts, 1, sites]) };
}
