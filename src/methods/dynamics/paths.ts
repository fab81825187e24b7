// From sampled states to what the task asks for.
import type { SeriesEstimate } from '../../tasks/dynamics/types';
import { toUserUnits } from '../../blocks/scaling';
import type { Picture } from '../../tasks/pictures';
import { rowsIn, type Block, type Recorded } from './recorded';

export const PATHS_SHOWN = 12;
const MOST_ROWS_IN_PORTRAIT = 400;

export function columnOf({ values, width }: Block, j: number): Float64Array {
  return Float64Array.from({ length: values.length / width }, (_, row) => values[row * width + j]);
}

export function copyRows(rows: readonly number[], from: Float64Array, to: Float64Array): void {
  for (const row of rows) to[row] = from[row];
}

/** The moments of a mixture with equal weights, such as one over draws of the function. All are [rows, width]. */
export class Mixture {
  private readonly total: Float64Array;
  private readonly totalOfSquares: Float64Array;
  private readonly width: number;
  private count = 0;

  constructor(rows: number, width: number) {
    this.total = new Float64Array(rows * width);
    this.totalOfSquares = new Float64Array(rows * width);
    this.width = width;
  }

  /** A single path has no variance. */
  add(mean: Float64Array, variance?: Float64Array): void {
    mean.forEach((value, i) => {
      this.total[i] += value;
      this.totalOfSquares[i] += value * value + (variance?.[i] ?? 0);
    });
    this.count++;
  }

  get mean(): Block {
    return { values: this.total.map((total) => total / this.count), width: this.width };
  }

  get variance(): Block {
    const values = this.totalOfSquares.map((total, i) =>
      Math.max(total / this.count - (this.total[i] / this.count) ** 2, 0),
    );
    return { values, width: this.width };
  }
}

/** The targets are the first states. `noiseVariance` is R, and `paths` are draws of the states to show. */
export function estimatesOf(
  { scalings }: Recorded,
  { mean, variance }: { mean: Block; variance: Block },
  noiseVariance: ArrayLike<number>,
  paths: readonly Block[] = [],
): SeriesEstimate[] {
  return scalings.map((scaling, j) => ({
    mean: toUserUnits(columnOf(mean, j), scaling),
    sd: columnOf(variance, j).map((value) => scaling.scale * Math.sqrt(value + noiseVariance[j])),
    paths: paths.slice(0, PATHS_SHOWN).map((path) => toUserUnits(columnOf(path, j), scaling)),
  }));
}

/** Draws of the states as [target][draw], in the user's units. */
export function targetPaths({ scalings }: Recorded, paths: readonly Block[]): Float64Array[][] {
  return scalings.map((scaling, j) => paths.map((path) => toUserUnits(columnOf(path, j), scaling)));
}

/** The first state against the second, over the last known rows and the forecast after them. */
export function phasePortrait(
  { spans, recordings, scalings }: Recorded,
  states: Block,
  name: string,
): Picture[] {
  const span = spans.at(-1);
  if (states.width < 2 || !span) return [];
  const [x, y] = [toUserUnits(columnOf(states, 0), scalings[0]), columnOf(states, 1)];
  const [from, to] = span;
  const end = recordings.find(([, last]) => last >= to)?.[1] ?? to;
  const over = (rows: number[]): { x: number[]; y: number[] } => ({
    x: rows.map((row) => x[row]),
    y: rows.map((row) => y[row]),
  });
  const layers = [
    {
      label: 'inferred',
      ...over(rowsIn([[Math.max(from, to - MOST_ROWS_IN_PORTRAIT), to]])),
      style: 'faint' as const,
      tone: 'data' as const,
    },
    { label: 'forecast', ...over(rowsIn([[to - 1, Math.min(end, to + MOST_ROWS_IN_PORTRAIT)]])) },
  ];
  return [
    { title: 'Phase portrait', xLabel: name, yLabel: 'second state, standardised', frames: [{ layers }] },
  ];
}
