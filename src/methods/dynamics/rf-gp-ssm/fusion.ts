// Members find the same path in different coordinates. Each path is centred, made orthonormal, and turned onto a reference.
import {
  add,
  iterate,
  matmul,
  mean,
  mul,
  reshape,
  square,
  sub,
  sum,
  transpose,
  type Tensor,
} from '../../../engine';
import { lq, take } from '../../../kernels';

/** Enough for singular values down to 10⁻³. */
const POLAR_STEPS = 24;

/** The nearest orthogonal matrix, by the Newton–Schulz iteration. No singular value may exceed 1. */
function orthogonalPart(matrix: Tensor): Tensor {
  return iterate(
    POLAR_STEPS,
    (X: Tensor) => sub(mul(X, 1.5), mul(matmul(matmul(X, transpose(X)), X), 0.5)),
    matrix,
  );
}

/** The weighted mean of paths [members, states, times] and their variance about it, in the coordinates of the member `reference`. */
export function fused(paths: Tensor, weights: Tensor, reference: Tensor): { mean: Tensor; variance: Tensor } {
  const centres = mean(paths, 2, { keepAxis: true });
  const { L, Q } = lq(sub(paths, centres));
  const turned = matmul(orthogonalPart(matmul(take(Q, reference), transpose(Q))), Q);
  const aligned = add(matmul(take(L, reference), turned), take(centres, reference));
  const w = reshape(weights, [weights.size, 1, 1]);
  const centre = sum(mul(aligned, w), 0);
  return { mean: centre, variance: sum(mul(square(sub(aligned, centre)), w), 0) };
}
