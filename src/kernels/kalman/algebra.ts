// What the forms of the filter that are built from ops share.
import {
  add,
  broadcastTo,
  concat,
  matmul,
  mul,
  permuteAxes,
  reshape,
  slice,
  square,
  sub,
  sum,
  transpose,
  where,
  type Tensor,
} from '../../engine';
import { choleskyLogDet, triangularSolve } from '../dense/factorisations';
import { eye, sideOf } from '../dense/matrices';
import type { Arranged } from './model';

/** M P Mᵀ */
export function sandwich(M: Tensor, P: Tensor): Tensor {
  return matmul(matmul(M, P), transpose(M));
}

/** I − K H */
export function complement(K: Tensor, H: Tensor): Tensor {
  return sub(eye(sideOf(H)), matmul(K, H));
}

/** A missing entry gets unit noise and no correlation. The mask is [..., p, 1]. */
export function maskedCovariance(R: Tensor, mask: Tensor): Tensor {
  return where(mul(mask, transpose(mask)), R, eye(sideOf(R)));
}

/** log N(v; 0, L Lᵀ) over the observed entries, for columns v that are 0 at the gaps. */
export function maskedLogDensity(v: Tensor, L: Tensor, mask: Tensor): Tensor {
  const total = (columns: Tensor): Tensor => sum(sum(columns, -1), -1);
  const energy = add(total(square(triangularSolve(L, v))), choleskyLogDet(L));
  return mul(add(energy, mul(total(mask), Math.log(2 * Math.PI))), -0.5);
}

/** Swaps series and time. */
export function timeFirst(x: Tensor): Tensor {
  return permuteAxes(x, [1, 0, 2, 3]);
}

/**
 * The model as [time, series, rows, columns] with its gaps masked. The prior enters as the first
 * transition, with A = 0, b = m1 and Q = P1, so that every time is alike. `offset` is y − d.
 */
export function stepsOf({
  arrays,
  batch,
  count,
}: Arranged): Record<'A' | 'b' | 'Q' | 'H' | 'R' | 'offset' | 'mask', Tensor> {
  const spread = (x: Tensor): Tensor => timeFirst(broadcastTo(x, [batch, count, ...x.shape.slice(2)]));
  const opening = (first: Tensor, rest: Tensor): Tensor =>
    concat([slice(spread(first), 0, 1), slice(spread(rest), 1, count)]);
  const { A, b, Q, H, d, R, y, mask, m1, P1 } = arrays;
  return {
    A: opening(mul(P1, 0), A),
    b: opening(m1, b),
    Q: opening(P1, Q),
    H: spread(where(mask, H, 0)),
    R: spread(maskedCovariance(R, mask)),
    offset: spread(where(mask, sub(y, d), 0)),
    mask: spread(mask),
  };
}

/** Each time gets the value of the next, and the last gets `fill` times its own. */
export function fromNextTime(x: Tensor, fill = 0): Tensor {
  const [count] = x.shape;
  return concat([slice(x, 1, count), mul(slice(x, count - 1, count), fill)]);
}

/** Entries 0, 2, 4, … and 1, 3, 5, … of the first axis, whose length is even. */
export function deinterleave(x: Tensor): [Tensor, Tensor] {
  const [length, ...rest] = x.shape;
  const pairs = reshape(x, [length / 2, 2, ...rest]);
  const [even, odd] = [0, 1].map((i) => reshape(slice(pairs, i, i + 1, 1), [length / 2, ...rest]));
  return [even, odd];
}
