// The rows of a series on an even grid of times, with one recording after the other.
import type { Series } from '../../data/series/series';
import { stepOf } from '../../data/series/step';
import type { Column } from '../../data/table/numbers';
import type { DynamicsData, DynamicsProblem, DynamicsSplit } from './types';

/** A grid that is mostly gaps means that the times follow no grid at all. */
const MOST_STEPS_PER_ROW = 20;
/** As a share of a step: clocks jitter, and times are rounded when they are written. */
const JITTER = 0.2;

/** Puts the rows on an even grid if they fit one. `step` is its spacing, or else the usual gap. */
export function placesOf({
  values,
  recordings = [],
}: Series): Pick<DynamicsData, 'places' | 'times'> & { step: number } {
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

export function onGrid({ places }: DynamicsData, columns: readonly Column[], heldOut?: Uint8Array): Column[] {
  return columns.map(({ name, values }) => {
    const spread = new Float64Array(places[places.length - 1] + 1).fill(NaN);
    places.forEach((place, row) => (spread[place] = heldOut?.[row] ? NaN : values[row]));
    return { name, values: spread };
  });
}

/** A control keeps its last value through a gap, and has its first before that. */
function held({ name, values }: Column, starts: readonly number[]): Column {
  const filled = values.slice();
  starts.forEach((start, k) => {
    const part = filled.subarray(start, starts[k + 1]);
    let last = part.find(Number.isFinite) ?? 0;
    part.forEach((value, t) => (part[t] = last = Number.isNaN(value) ? last : value));
  });
  return { name, values: filled };
}

export function problemOf(data: DynamicsData, { heldOut }: DynamicsSplit): DynamicsProblem {
  const { series, places, calendar, times } = data;
  const starts = series.recordings?.map(({ start }) => places[start]) ?? [0];
  return {
    targets: onGrid(data, series.targets, heldOut),
    controls: onGrid(data, series.controls).map((control) => held(control, starts)),
    starts,
    calendar,
    times,
  };
}
