// Edge masks on the entries of S, and the layer that they enter.
import type { Neighbourhoods } from '../../../blocks/graph-networks/inputs';
import { convolve, project } from '../../../blocks/graph-networks/layers';
import {
  column,
  concat,
  div,
  less,
  mul,
  reshape,
  slice,
  sqrt,
  tensor,
  uniform,
  where,
  type Tensor,
} from '../../../engine';
import { atColumns, atRows, rowSums, take, type SparseMatrix, type SparsePattern } from '../../../kernels';
import type { GdcSettings } from '.';
import type { Regulariser } from './regularisers';

/** For each entry (i, j), the place of (j, i). */
export function mirrorsOf(pattern: SparsePattern): number[] {
  const { rows, row, column: to } = pattern;
  const places = new Map(Array.from(to, (j, entry) => [row[entry] * rows + j, entry]));
  return Array.from(to, (j, entry) => places.get(j * rows + row[entry]) ?? entry);
}

/** [entries, masks], equal wherever the regulariser ties two entries. */
export function maskNoise(
  pattern: SparsePattern,
  edges: Regulariser['edges'],
  masks: number,
  key: Tensor,
): Tensor {
  if (edges === 'senders') return atColumns(pattern, uniform(key, [pattern.rows, masks]));
  const u = uniform(key, [pattern.column.length, masks]);
  return edges === 'symmetric'
    ? take(u, tensor(mirrorsOf(pattern).map((other, entry) => Math.min(other, entry))))
    : u;
}

/** Random-walk sampling: a node keeps an edge only if it kept one in the layer before. */
export function continuing(pattern: SparsePattern, mask: Tensor, before: Tensor): Tensor {
  return mul(mask, less(0, atRows(pattern, rowSums(pattern, before))));
}

/** S ∘ Z, or the normalised A ∘ Z + I, with a head for each column of the mask. */
export function maskedMatrix(
  graph: Neighbourhoods,
  mask: Tensor | undefined,
  { normalisation, renormalise }: Pick<GdcSettings, 'normalisation' | 'renormalise'>,
): SparseMatrix {
  const whole = normalisation === 'rows' ? graph.meanWithSelf : graph.symmetric;
  const { pattern } = whole;
  if (!mask) return whole;
  if (!renormalise) return { pattern, values: mul(mask, reshape(whole.values, [mask.shape[0], 1])) };
  const isLoop = column(pattern.column.map((j, entry) => Number(j === pattern.row[entry])));
  const kept = mul(where(isLoop, 1, mask), column(graph.weight));
  const degrees = rowSums(pattern, kept);
  const own = atRows(pattern, degrees);
  return {
    pattern,
    values: div(kept, normalisation === 'rows' ? own : sqrt(mul(own, atColumns(pattern, degrees)))),
  };
}

/**
 * Σ_b (S ∘ Z_b) H[:, block b] W[block b, :], where head b of a matrix is S ∘ Z_b. Gathering first leaves one dense product
 * for any number of blocks. Each matrix serves its own run of output channels.
 */
export function blockedLayer(matrices: readonly SparseMatrix[], h: Tensor, weights: Tensor): Tensor {
  if (matrices.length === 1) return project(convolve(matrices[0], h), weights);
  const edge = (run: number): number => Math.floor((run * weights.shape[1]) / matrices.length);
  return concat(
    matrices.map((matrix, run) => project(convolve(matrix, h), slice(weights, edge(run), edge(run + 1), 1))),
    1,
  );
}
