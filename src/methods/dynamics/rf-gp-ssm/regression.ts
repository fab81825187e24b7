// Bayesian linear regression on random features, with the weights and each output's noise variance integrated out.
// Arrays are [members, owners, …], where the owners are the particles, or one that they all share.
import { gamma, logGammaOf } from '../../../blocks/distributions';
import {
  add,
  addAll,
  concat,
  cos,
  div,
  log,
  log1p,
  matmul,
  maximum,
  mul,
  normal,
  reshape,
  sin,
  split,
  sqrt,
  square,
  sub,
  sum,
  transpose,
  where,
  type Tensor,
} from '../../../engine';

/** With over 2 degrees, one in a million draws fails them all and takes the mode. */
const GAMMA_TRIES = 4;

export type Regression = {
  /** W: [members, inputs, J] */
  frequencies: Tensor;
  /** Θ: [members, owners, 2J, outputs] */
  weights: Tensor;
  /** [members, owners, 2J, 2J] */
  P: Tensor;
  /** [members, owners, 1, outputs] */
  b: Tensor;
};

/** φ(x) = [sin Wᵀx; cos Wᵀx] / √J, for x [members, points, inputs]. */
export function featuresOf(frequencies: Tensor, x: Tensor): Tensor {
  const angles = matmul(x, frequencies);
  return div(concat([sin(angles), cos(angles)], 2), Math.sqrt(frequencies.shape[2]));
}

/** A Student-t with ν degrees for each entry, [members, points, outputs]. `spread` is b s, which is ν times its squared scale. */
export type Predictive = { expected: Tensor; spread: Tensor };

function solved({ frequencies, weights, P }: Regression, x: Tensor): Record<'k' | 's' | 'expected', Tensor> {
  const [members, owners, size] = P.shape;
  const phi = reshape(featuresOf(frequencies, x), [members, owners, x.shape[1] / owners, size]);
  const k = matmul(phi, P);
  return {
    k,
    s: maximum(add(sum(mul(k, phi), 3, { keepAxis: true }), 1), 1),
    expected: matmul(phi, weights),
  };
}

export function predictive(regression: Regression, x: Tensor): Predictive {
  const { s, expected } = solved(regression, x);
  const flat = x.shape.with(2, expected.shape[3]);
  return { expected: reshape(expected, flat), spread: reshape(mul(regression.b, s), flat) };
}

export function logDensity({ expected, spread }: Predictive, degrees: Tensor, z: Tensor): Tensor {
  const half = mul(add(degrees, 1), 0.5);
  return addAll(
    sub(logGammaOf(half), logGammaOf(mul(degrees, 0.5))),
    mul(log(mul(spread, Math.PI)), -0.5),
    mul(mul(half, -1), log1p(div(square(sub(z, expected)), spread))),
  );
}

export function drawFrom({ expected, spread }: Predictive, degrees: Tensor, key: Tensor): Tensor {
  const [normalKey, gammaKey] = split(key);
  const chiSquared = mul(gamma(gammaKey, mul(degrees, 0.5), expected.shape, GAMMA_TRIES), 2);
  return add(expected, mul(normal(normalKey, expected.shape), sqrt(div(spread, chiSquared))));
}

/**
 * Θ += k eᵀ / s, b += e² / s and P −= k kᵀ / s where `learns` is 1, for one pair in each owner. An output
 * whose `mask` is 0 keeps its weights, and its b grows with ν.
 */
export function updated(
  regression: Regression,
  degrees: Tensor,
  x: Tensor,
  z: Tensor,
  mask: Tensor | number,
  learns: Tensor | number,
): Regression {
  const { frequencies, weights, P, b } = regression;
  const { k, s, expected } = solved(regression, x);
  const e = where(mask, sub(z.shape.length === 3 ? reshape(z, expected.shape) : z, expected), 0);
  const share = div(learns, s);
  return {
    frequencies,
    weights: add(weights, mul(mul(transpose(k), e), share)),
    P: sub(P, mul(mul(transpose(k), k), share)),
    b: add(b, where(mask, mul(square(e), share), mul(learns, div(b, degrees)))),
  };
}
