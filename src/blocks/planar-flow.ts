// Planar flows (Rezende and Mohamed, 2015) along the last axis: f(z) = z + û tanh(w · z + b).
import {
  add,
  div,
  log,
  mul,
  softplus,
  square,
  sub,
  sum,
  tanh,
  tensor,
  zeros,
  type HostRandom,
  type Tensor,
} from '../engine';

export type PlanarMap = { u: Tensor; w: Tensor; b: Tensor };

/** softplus(this) = 1, so that u = 0 gives the identity. */
const SHIFT = Math.log(Math.E - 1);
const TINY = 1e-12;

/** It starts as the identity. */
export function newPlanarFlow(depth: number, maps: number, random: HostRandom): PlanarMap[] {
  return Array.from({ length: maps }, () => ({
    u: zeros([depth]),
    w: tensor(new Float64Array(depth).map(() => random.normal() / Math.sqrt(depth))),
    b: zeros([]),
  }));
}

/** û is u moved along w until û · w = softplus(u · w + SHIFT) − 1. That is above −1, so each map is invertible. */
export function applyPlanarFlow(flow: readonly PlanarMap[], start: Tensor): { z: Tensor; logDet: Tensor } {
  let [z, logDet] = [start, zeros(start.shape.slice(0, -1))];
  for (const { u, w, b } of flow) {
    const free = sum(mul(u, w));
    const slope = softplus(add(free, SHIFT));
    const bounded = add(u, mul(w, div(sub(sub(slope, 1), free), add(sum(square(w)), TINY))));
    const bend = tanh(add(sum(mul(z, w), -1, { keepAxis: true }), b));
    z = add(z, mul(bounded, bend));
    // 1 + (1 − tanh²) û · w, as a sum of two terms that are not negative.
    const determinant = add(square(bend), mul(sub(1, square(bend)), slope));
    logDet = add(logDet, sum(log(add(determinant, TINY)), -1));
  }
  return { z, logDet };
}
