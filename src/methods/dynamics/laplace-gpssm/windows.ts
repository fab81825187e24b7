// The stretches of a series over which modes are sought, and the windows that are cut from them.
import { range } from '../../../data/vectors';
import {
  add,
  concat,
  floor,
  less,
  maximum,
  minimum,
  mul,
  normal,
  permuteAxes,
  reshape,
  slice,
  tensor,
  uniform,
  unstack,
  zeros,
  type Tensor,
} from '../../../engine';
import { arange, asColumns, take } from '../../../kernels';
import {
  asTensor,
  hasReading,
  interpolated,
  rowsIn,
  totalRows,
  type Block,
  type Recorded,
  type Span,
} from '../recorded';
import type { Windows } from './joint';

const START_SD = { observed: 1e-3, hidden: 0.1 };

/** The spans, cut wherever more than half a window has no reading. */
export function stretchesOf(recorded: Recorded, window: number): Span[] {
  return recorded.spans.flatMap((span) => {
    const stretches: Span[] = [];
    for (const row of rowsIn([span])) {
      if (!hasReading(recorded, [row, row + 1])) continue;
      const last = stretches.at(-1);
      if (last && row - last[1] <= window / 2) last[1] = row + 1;
      else stretches.push([row, row + 1]);
    }
    return stretches;
  });
}

/** Where a search starts: the targets at the readings [targets, T + 1, N], and hidden states near 0. */
export function startingPath(readings: Tensor, offset: Tensor, states: number, key: Tensor): Tensor {
  const [targets, ...rest] = readings.shape;
  const sds = Array.from({ length: states }, (_, i) => (i < targets ? START_SD.observed : START_SD.hidden));
  const observed = add(readings, reshape(mul(offset, -1), [targets, 1, 1]));
  return add(
    states > targets ? concat([observed, zeros([states - targets, ...rest])]) : observed,
    mul(normal(key, [states, ...rest]), tensor(sds, [states, 1, 1])),
  );
}

export interface Batch {
  windows: Windows;
  /** With gaps bridged, from the row before each window: [targets, T + 1, N]. */
  readings: Tensor;
  /** T / T_b for each window: the rows of all stretches over its own. */
  weights: Tensor;
}

/** A stretch is picked in proportion to its rows, and then any window in it. */
export function randomWindows(
  recorded: Recorded,
  stretches: readonly Span[],
  { length, count }: { length: number; count: number },
  key: Tensor,
): Batch {
  const total = totalRows(stretches);
  const choices = stretches.flatMap(([from, to]) => {
    const own = Math.min(length, to - from);
    return range(to - from).flatMap((i) => {
      const first = from + Math.floor((i * (to - from - own + 1)) / (to - from));
      return [Math.max(first - 1, from), first, own, total / own];
    });
  });
  const picks = minimum(floor(mul(uniform(key, [count]), total)), total - 1);
  const [previous, first, own, weights] = unstack(
    permuteAxes(take(tensor(choices, [total, 4]), picks), [1, 0]),
  );
  const times = asColumns(arange(length));
  const isInside = less(times, own);
  const rows = add(first, minimum(times, maximum(add(own, -1), 0)));
  const cut = (block: Block, at: Tensor): Tensor =>
    block.width > 0
      ? permuteAxes(take(asTensor(block, recorded.rows), at), [2, 0, 1])
      : zeros([0, ...at.shape]);
  const readings = cut(interpolated(recorded), concat([reshape(previous, [1, count]), rows]));
  return {
    windows: {
      y: slice(readings, 1, length + 1, 1),
      mask: mul(cut(recorded.mask, rows), isInside),
      controls: cut(recorded.controls, rows),
      isInside,
    },
    readings,
    weights,
  };
}

/** Windows over a stretch that overlap by a third, each with the rows that it answers for. The last is flush with the end. */
export function overlapping([from, to]: Span, length: number): { window: Span; own: Span }[] {
  const slack = Math.max(to - from - length, 0);
  const moves = Math.ceil(slack / Math.ceil((2 * length) / 3));
  const starts = Array.from(
    { length: moves + 1 },
    (_, k) => from + Math.round((k * slack) / Math.max(moves, 1)),
  );
  const seam = (k: number): number =>
    k === 0 ? from : k > moves ? to : Math.floor((starts[k - 1] + length + starts[k]) / 2);
  return starts.map((start, k) => ({
    window: [start, Math.min(start + length, to)],
    own: [seam(k), seam(k + 1)],
  }));
}
