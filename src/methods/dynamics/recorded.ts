// A problem in the model's units, and the windows that training reads from it.
import { standardScaling, type Scaling } from '../../blocks/scaling';
import type { Column } from '../../data/table/numbers';
import { tensor, type Tensor } from '../../engine';
import type { DynamicsProblem } from '../../tasks/dynamics/types';
import { remember, type Remembering } from '../memory';
import { isAsRemembered } from '../same-data';

export type Span = [from: number, to: number];

/** Row-major, [rows, width]. */
export interface Block {
  values: Float64Array;
  width: number;
}

export interface Recorded {
  rows: number;
  /** 0 at a gap. */
  y: Block;
  mask: Block;
  controls: Block;
  /** One for each target. */
  scalings: Scaling[];
  controlScalings: Scaling[];
  recordings: Span[];
  /** From the first to the last known row of each recording that has any. */
  spans: Span[];
}

function blockOf(
  columns: readonly Column[],
  rows: number,
  valueOf: (value: number, j: number) => number,
): Block {
  const width = columns.length;
  const values = new Float64Array(rows * width).map((_, i) =>
    valueOf(columns[i % width].values[Math.floor(i / width)], i % width),
  );
  return { values, width };
}

function spansOf(targets: readonly Column[], recordings: readonly Span[]): Span[] {
  return recordings.flatMap(([from, to]): Span[] => {
    const isKnown = Array.from({ length: to - from }, (_, i) =>
      targets.some(({ values }) => !Number.isNaN(values[from + i])),
    );
    return isKnown.includes(true)
      ? [[from + isKnown.indexOf(true), from + isKnown.lastIndexOf(true) + 1]]
      : [];
  });
}

/** Other targets over the same grid, in the same units. */
export function withTargets(
  recorded: Omit<Recorded, 'y' | 'mask' | 'spans'>,
  targets: readonly Column[],
): Recorded {
  const { rows, scalings, recordings } = recorded;
  return {
    ...recorded,
    y: blockOf(targets, rows, (value, j) =>
      Number.isNaN(value) ? 0 : (value - scalings[j].centre) / scalings[j].scale,
    ),
    mask: blockOf(targets, rows, (value) => Number(!Number.isNaN(value))),
    spans: spansOf(targets, recordings),
  };
}

export function rowsIn(spans: readonly Span[]): number[] {
  return spans.flatMap(([from, to]) => Array.from({ length: to - from }, (_, i) => from + i));
}

export function totalRows(spans: readonly Span[]): number {
  return spans.reduce((total, [from, to]) => total + to - from, 0);
}

export function longestLength(spans: readonly Span[]): number {
  return spans.reduce((longest, [from, to]) => Math.max(longest, to - from), 0);
}

export function knownValues({ mask }: Recorded): number {
  return mask.values.reduce((total, one) => total + one);
}

export function hasReading({ mask: { values, width } }: Recorded, [from, to]: Span): boolean {
  return values.subarray(from * width, to * width).includes(1);
}

/** Whether two sets of targets over one grid have the same values and gaps in a span. */
export function agreeOver(one: Recorded, other: Recorded, [from, to]: Span): boolean {
  const { width } = one.y;
  return (['y', 'mask'] as const).every((part) =>
    one[part].values
      .subarray(from * width, to * width)
      .every((value, i) => value === other[part].values[from * width + i]),
  );
}

/** For each row, 1 where a recording starts. */
export function firstRowFlags({ rows, recordings }: Pick<Recorded, 'rows' | 'recordings'>): Float64Array {
  const flags = new Float64Array(rows);
  for (const [from] of recordings) flags[from] = 1;
  return flags;
}

/** The recording that holds each span. */
export function recordingsOfSpans({ spans, recordings }: Recorded): Span[] {
  let k = 0;
  return spans.map(([, to]) => {
    while (recordings[k][1] < to) k++;
    return recordings[k];
  });
}

/** From the end of each span to the end of its recording. */
export function tailsOf(recorded: Recorded): Span[] {
  return recordingsOfSpans(recorded).map(([, end], k) => [recorded.spans[k][1], end]);
}

/** Targets and controls are standardised on the training part. */
export function record({ targets, controls, starts }: DynamicsProblem, context: Remembering = {}): Recorded {
  const rows = targets[0].values.length;
  const recordings = starts.map((start, k): Span => [start, starts[k + 1] ?? rows]);
  const { ofTargets, ofControls } = remember(context, 'scaling', () => {
    const training = rowsIn(spansOf(targets, recordings));
    return {
      ofTargets: targets.map(({ values }) => standardScaling(values)),
      ofControls: controls.map(({ values }) =>
        standardScaling(Float64Array.from(training, (row) => values[row])),
      ),
    };
  });
  return withTargets(
    {
      rows,
      recordings,
      controls: blockOf(controls, rows, (value, j) => (value - ofControls[j].centre) / ofControls[j].scale),
      scalings: ofTargets,
      controlScalings: ofControls,
    },
    targets,
  );
}

/** Whether these are the very rows that the model learned from. What it inferred of their states holds for no others. */
export function isTrainingSeries(
  { targets, controls, starts }: DynamicsProblem,
  context: Remembering,
): Promise<boolean> {
  const arrays = [Float64Array.from(starts), ...[...targets, ...controls].map(({ values }) => values)];
  // The bits of a NaN differ between machines.
  const parts = arrays.map((values) => [values.map((value) => (Number.isNaN(value) ? Infinity : value))]);
  return isAsRemembered(context, 'series', parts);
}

export function asTensor({ values, width }: Block, rows: number): Tensor {
  return tensor(values, [rows, width]);
}

/** Windows of one length that cover the spans. The last of a span is flush with its end, and one in a shorter span is cut. */
export function tile(spans: readonly Span[], length: number): Span[] {
  return spans.flatMap(([from, to]) =>
    Array.from({ length: Math.ceil((to - from) / length) }, (_, k): Span => {
      const start = Math.max(from, Math.min(from + k * length, to - length));
      return [start, Math.min(start + length, to)];
    }),
  );
}

/** [windows, length, width], with zeros past the end of a window that is cut. */
export function inWindows({ values, width }: Block, windows: readonly Span[], length: number): Tensor {
  const cut = new Float64Array(windows.length * length * width);
  windows.forEach(([from, to], k) => cut.set(values.subarray(from * width, to * width), k * length * width));
  return tensor(cut, [windows.length, length, width]);
}

/** The readings, with straight lines across their gaps. */
export function interpolated({ y, mask, recordings }: Recorded): Block {
  const { width } = y;
  const values = y.values.slice();
  for (const [from, to] of recordings) {
    for (let j = 0; j < width; j++) {
      const known = rowsIn([[from, to]]).filter((row) => mask.values[row * width + j]);
      for (let row = from, next = 0; row < to && known.length > 0; row++) {
        if (known[next] < row) next++;
        const [before, after] = [known[next - 1] ?? known[next], known[next] ?? known[next - 1]];
        const share = after > before ? (row - before) / (after - before) : 0;
        values[row * width + j] =
          (1 - share) * y.values[before * width + j] + share * y.values[after * width + j];
      }
    }
  }
  return { values, width };
}

/** At most `most` of the items, evenly spread. */
export function thinned<T>(items: readonly T[], most: number): T[] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

/** A block at some offsets from each of the rows, [offsets · width, rows]. An offset stops at the edge of its recording. */
export function shifted(
  { recordings }: Recorded,
  { values, width }: Block,
  rows: readonly number[],
  offsets: readonly number[],
): Tensor {
  const result = new Float64Array(offsets.length * width * rows.length);
  let k = 0;
  rows.forEach((row, n) => {
    while (row >= recordings[k][1]) k++;
    offsets.forEach((offset, i) => {
      const at = Math.min(Math.max(row + offset, recordings[k][0]), recordings[k][1] - 1);
      for (let j = 0; j < width; j++) result[(i * width + j) * rows.length + n] = values[at * width + j];
    });
  });
  return tensor(result, [offsets.length * width, rows.length]);
}
