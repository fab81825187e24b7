// The rows of a series on an even grid of times, with one recording after the other.
import type { Column } from '../../data/table/numbers';
import type { DynamicsData, DynamicsProblem, DynamicsSplit } from './types';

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
