// A problem in the model's units, and the windows that training reads from it.
import { standardScaling, type Scaling } from '../../blocks/scaling';
import { counted, InputError } from '../../data/errors';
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

const FEWEST_KNOWN_ROWS = 20;
const MOST_COLUMNS = 16;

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

export function checkEvenTimes(id: string, { times }: DynamicsProblem): void {
  if (times)
    throw new InputError(
      `${id} needs rows that are evenly spaced in time, perhaps with gaps. Use structural, or set the time column to none to take each row as one step.`,
    );
}

/** What no method that learns a transition can take. */
export function checkLearnable(
  id: string,
  problem: DynamicsProblem,
  mostRows: number,
  isTrained = false,
): void {
  const { targets, controls } = problem;
  const { length } = targets[0].values;
  checkEvenTimes(id, problem);
  const known = Math.min(...targets.map(({ values }) => values.filter(Number.isFinite).length));
  if (known < FEWEST_KNOWN_ROWS && !isTrained)
    throw new InputError(
      `${id} needs ${FEWEST_KNOWN_ROWS} known values of each target to learn from, not ${known}. Use structural or arx.`,
    );
  if (targets.length + controls.length > MOST_COLUMNS)
    throw new InputError(
      `${id} takes at most ${MOST_COLUMNS} targets and controls, not ${targets.length + controls.length}. Name fewer, or use structural.`,
    );
  if (length > mostRows)
    throw new InputError(
      `${id} takes at most ${counted(mostRows, 'row')}, not ${length}. Use ${id === 'mr-gpssm' ? '' : 'mr-gpssm or '}arx.`,
    );
}
