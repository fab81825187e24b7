// Whether a run's error bars held on its own hold-out, and what would have made them hold.
import { lazyTable, rowsOf, type Cell, type OutputTable } from '../data/csv';
import { momentsOf } from '../data/statistics';
import { Z_90, type Scored } from './gaussian-scores';
import { labelledNodes, likeliest } from './node-classification/labels';
import { accuracy, calibrationError } from './node-classification/scores';
import { bestTemperature, softened } from './node-classification/temperature';
import type { Labels } from './node-classification/types';

export type Calibration =
  | {
      kind: 'intervals';
      count: number;
      /** How many independent values they are worth. */
      worth: number;
      coverage: number;
      /** The factor on every sd that would have given 90%. None where the predictions are of something else than what was scored. */
      widening?: number;
      /** What was scored. */
      things: string;
    }
  | { kind: 'probabilities'; count: number; confidence: number; accuracy: number; temperature: number };

/** The 90% point of fewer errors than this would be the largest of them, or past it. */
const FEWEST_JUDGED = 10;
const LEAST_COVERAGE = 0.85;
/** Intervals are too wide if a factor below this would do, on at least so many values. */
const TOO_WIDE = { widening: 0.4, count: 50 };
const LARGEST_OVERCONFIDENCE = 0.1;

/** (1 − ρ) / (1 + ρ), for the correlation ρ of each with the next. Along a series, misses come in runs. */
function independence(values: Float64Array): number {
  const { mean, sd } = momentsOf(values);
  const products = values.subarray(1).map((value, i) => (value - mean) * (values[i] - mean));
  const rho = Math.min(Math.max(momentsOf(products).mean / sd ** 2 || 0, 0), 0.9);
  return (1 - rho) / (1 + rho);
}

/** Split conformal prediction: a new error is below the ⌈0.9 (n + 1)⌉-th smallest of n with a chance of at least 0.9. */
export function intervalCalibration(
  points: readonly Scored[],
  things = 'held-out values',
): (Calibration & { kind: 'intervals' }) | undefined {
  const count = points.length;
  if (count < FEWEST_JUDGED) return undefined;
  const errors = Float64Array.from(points, ({ truth, mean, sd }) => Math.abs(truth - mean) / sd || 0);
  const widening = errors.toSorted()[Math.ceil(0.9 * (count + 1)) - 1] / Z_90;
  const coverage = errors.filter((error) => error <= Z_90).length / count;
  return {
    kind: 'intervals',
    count,
    worth: count * independence(errors.map((error) => Number(error <= Z_90))),
    coverage,
    things,
    widening: widening > 0 && widening < Infinity ? widening : undefined,
  };
}

/** `probabilities` is [cases, classes], and `truth` is −1 for a case that is not scored. */
export function classCalibration(
  probabilities: Float64Array,
  truth: Labels,
  given?: Labels,
): (Calibration & { kind: 'probabilities' }) | undefined {
  const cases = labelledNodes(truth);
  if (cases.length < FEWEST_JUDGED) return undefined;
  const classes = probabilities.length / truth.length;
  const labels = given ?? likeliest(probabilities, classes);
  return {
    kind: 'probabilities',
    count: cases.length,
    confidence: momentsOf(cases.map((one) => probabilities[one * classes + labels[one]])).mean,
    accuracy: accuracy(labels, truth),
    temperature: bestTemperature(probabilities, truth),
  };
}

function asTwoClasses(p: ArrayLike<number>): Float64Array {
  return new Float64Array(2 * p.length).map((_, at) => (at % 2 ? p[at >> 1] : 1 - p[at >> 1]));
}

/** Answers of yes or no, as the probabilities and the labels of two classes. `p` is the chance of a yes. */
function binaryCases(p: Float64Array, isYes: (place: number) => boolean): [Float64Array, Labels] {
  return [asTwoClasses(p), Int32Array.from(p, (_, place) => Number(isYes(place)))];
}

export function binaryCalibration(
  ...answers: Parameters<typeof binaryCases>
): ReturnType<typeof classCalibration> {
  return classCalibration(...binaryCases(...answers));
}

export function binaryCalibrationError(...answers: Parameters<typeof binaryCases>): number {
  const [rows, truth] = binaryCases(...answers);
  return calibrationError(rows, likeliest(rows, 2), truth);
}

/** The columns of `table` from `first` on give way to others. */
function withColumns(
  table: OutputTable,
  first: number,
  names: string[],
  change: (values: number[]) => Cell[],
): OutputTable {
  const { length, rowAt } = rowsOf(table);
  return lazyTable([...table.header.slice(0, first), ...names], length, (row) => {
    const cells = rowAt(row);
    return [...cells.slice(0, first), ...change(cells.slice(first) as number[])];
  });
}

function widened(predictions: OutputTable, widening: number): OutputTable {
  const names = ['mean', 'recalibrated_sd', 'recalibrated_low90', 'recalibrated_high90'];
  return withColumns(predictions, predictions.header.length - 2, names, ([mean, given]) => {
    const sd = widening * given;
    return [mean, sd, mean - Z_90 * sd, mean + Z_90 * sd];
  });
}

/** A table has a column for each class, or else one chance of a yes. */
function cooled(predictions: OutputTable, temperature: number): OutputTable {
  const { header } = predictions;
  if (header[1] === 'label')
    return withColumns(
      predictions,
      2,
      header.slice(2).map((name) => `recalibrated_${name}`),
      (row) => [...softened(Float64Array.from(row), row.length, temperature)],
    );
  return withColumns(
    predictions,
    header.findIndex((name) => name === 'p' || name === 'mean'),
    ['recalibrated_p'],
    ([p]) => [softened(asTwoClasses([p]), 2, temperature)[1]],
  );
}

const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** Two standard errors of a share. */
const luck = (share: number, count: number): number => 2 * Math.sqrt((share * (1 - share)) / count);

/** Nothing, unless the hold-out speaks against the error bars by more than chance would. */
export function doubtAbout(
  calibration: Calibration,
  predictions: OutputTable,
): { warning: string; recalibrated?: OutputTable } | undefined {
  const { count } = calibration;
  const cases = count.toLocaleString('en-US');
  if (calibration.kind === 'probabilities') {
    const { confidence, accuracy: right, temperature } = calibration;
    if (confidence - right <= Math.max(LARGEST_OVERCONFIDENCE, luck(right, count))) return undefined;
    const finding = `The probabilities are too sure: on ${cases} held-out cases the answers claim ${percent(confidence)}, and ${percent(right)} are right.`;
    if (temperature === 1) return { warning: finding };
    return {
      warning: `${finding} recalibrated.csv has them at a temperature of ${temperature.toPrecision(2)}, fitted to those cases.`,
      recalibrated: cooled(predictions, temperature),
    };
  }
  const { coverage, worth, widening, things } = calibration;
  const isNarrow = coverage < Math.min(LEAST_COVERAGE, 0.9 - luck(0.9, worth));
  const isWide = count >= TOO_WIDE.count && widening !== undefined && widening < TOO_WIDE.widening;
  if (!isNarrow && !isWide) return undefined;
  const finding = `The error bars are too ${isNarrow ? 'narrow' : 'wide'}: the 90% intervals cover ${percent(coverage)} of ${cases} ${things}.`;
  if (widening === undefined) return { warning: finding };
  return {
    warning: `${finding} recalibrated.csv has them ${Number(widening.toPrecision(2))} times as wide, fitted to those values.`,
    recalibrated: widened(predictions, widening),
  };
}
