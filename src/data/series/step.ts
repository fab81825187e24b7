// The spacing of a series' times.
import type { Series } from './series';

/** The smallest gap between sorted times, or 1 if there is none. */
export function stepOf(sorted: Float64Array): number {
  const smallest = sorted.reduce(
    (least, time, i) => (i > 0 && time > sorted[i - 1] ? Math.min(least, time - sorted[i - 1]) : least),
    Infinity,
  );
  return smallest === Infinity ? 1 : smallest;
}

/** A grid that is mostly gaps means that the times follow no grid at all. */
const MOST_STEPS_PER_ROW = 20;
/** As a share of a step: clocks jitter, and times are rounded when they are written. */
const JITTER = 0.2;

export interface Grid {
  places: number[];
  times?: Float64Array;
  step: number;
}

/** Puts the rows on an even grid if they fit one. `step` is its spacing, or else the usual gap. */
export function placesOf({ values, recordings = [] }: Series): Grid {
  const starts = new Set(recordings.map(({ start }) => start));
  const given = values.subarray(1).map((time, i) => (starts.has(i + 1) ? NaN : time - values[i]));
  const smallest = stepOf(runningTotals(given.filter((gap) => gap > 0)));
  const gaps = given.map((gap) => (Number.isNaN(gap) ? smallest : gap));
  const elapsed = runningTotals(gaps);
  const places = [...runningTotals(gaps.map((gap) => Math.round(gap / smallest)))];
  const span = places[places.length - 1];
  const isEven = gaps.every((gap) => Math.abs(gap / smallest - Math.round(gap / smallest)) <= JITTER);
  if (isEven && !gaps.includes(0) && span <= MOST_STEPS_PER_ROW * values.length)
    return { places, step: elapsed[gaps.length] / span };
  const positive = gaps.filter((gap) => gap > 0).toSorted();
  const step = positive[Math.floor(positive.length / 2)] ?? 1;
  return { places: [...values.keys()], times: elapsed.map((time) => time / step), step };
}

function runningTotals(gaps: Float64Array): Float64Array {
  const totals = new Float64Array(gaps.length + 1);
  gaps.forEach((gap, i) => (totals[i + 1] = totals[i] + gap));
  return totals;
}
