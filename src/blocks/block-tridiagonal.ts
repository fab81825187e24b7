// Symmetric block-tridiagonal matrices, such as the precision of a Markov chain, in time and memory linear in their length.
// Time is the first axis and a block is the last two; those between are batch axes. Everything can be differentiated.
import {
  add,
  broadcastTo,
  concat,
  equal,
  less,
  matmul,
  scan,
  sub,
  sum,
  transpose,
  zeros,
  type Tensor,
} from '../engine';
import {
  cholesky,
  choleskyLogDet,
  choleskySolve,
  diagonalOf,
  eye,
  fromNextTime,
  sideOf,
  triangularSolve,
} from '../kernels';

export type BlockTridiagonal = {
  /** Aₜ: [T, ..., d, d] */
  diagonal: Tensor;
  /** Eₜ, in block row t − 1 and block column t: [T − 1, ..., d, d] */
  above: Tensor;
};

/** H = L Lᵀ, where L has Lₜ on its diagonal and Cₜᵀ to the left of it. Both are [T, ..., d, d], and C₀ = 0. */
export type BandFactor = { L: Tensor; C: Tensor };

const oneTime = (x: Tensor): readonly number[] => x.shape.slice(1);

/** Lₜ Lₜᵀ = Dₜ = Aₜ − Eₜᵀ Dₜ₋₁⁻¹ Eₜ, with Cₜ = Lₜ₋₁⁻¹ Eₜ. It means something only where `isPositiveDefinite`. */
export function bandFactor({ diagonal, above }: BlockTridiagonal): BandFactor {
  return scan(
    (before, { A, E }) => {
      const C = triangularSolve(before, E);
      const L = cholesky(sub(A, matmul(transpose(C), C)));
      return { carry: L, output: { L, C } };
    },
    broadcastTo(eye(sideOf(diagonal)), oneTime(diagonal)),
    { A: diagonal, E: concat([zeros([1, ...oneTime(diagonal)]), above]) },
  ).outputs;
}

/** 1 or 0 for each matrix. Every pivot is tested, since two negative ones give a positive determinant. */
export function isPositiveDefinite({ L }: BandFactor): Tensor {
  return equal(sum(sum(less(0, diagonalOf(L)), -1), 0), L.shape[0] * sideOf(L));
}

/** log det H = Σ log det Dₜ */
export function bandLogDet({ L }: BandFactor): Tensor {
  return sum(choleskyLogDet(L), 0);
}

/** L⁻ᵀ ε for ε [T, ..., d, columns]. If ε is standard normal, each column is a draw from N(0, H⁻¹). */
export function bandDraws({ L, C }: BandFactor, noise: Tensor): Tensor {
  return scan(
    (later, row) => {
      const z = triangularSolve(row.L, sub(row.noise, matmul(row.next, later)), { transposed: true });
      return { carry: z, output: z };
    },
    zeros(oneTime(noise)),
    { L, next: fromNextTime(C), noise },
    { reverse: true },
  ).outputs;
}

/** H⁻¹ r for r [T, ..., d, columns]. */
export function bandSolve(factor: BandFactor, right: Tensor): Tensor {
  const whitened = scan(
    (earlier, { L, C, r }) => {
      const w = triangularSolve(L, sub(r, matmul(transpose(C), earlier)));
      return { carry: w, output: w };
    },
    zeros(oneTime(right)),
    { ...factor, r: right },
  ).outputs;
  return bandDraws(factor, whitened);
}

/** The diagonal blocks of H⁻¹: Σₜ = Dₜ⁻¹ + Gₜ Σₜ₊₁ Gₜᵀ, with Gₜ = Dₜ⁻¹ Eₜ₊₁. */
export function inverseBlocks({ L, C }: BandFactor): Tensor {
  return scan(
    (later, { own, G }) => {
      const block = add(own, matmul(matmul(G, later), transpose(G)));
      return { carry: block, output: block };
    },
    zeros(oneTime(L)),
    { own: choleskySolve(L, eye(sideOf(L))), G: triangularSolve(L, fromNextTime(C), { transposed: true }) },
    { reverse: true },
  ).outputs;
}
