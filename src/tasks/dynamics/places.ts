import type { Series } from '../../data/series/series';
import { stepOf } from '../../data/series/step';
import type { DynamicsData } from './types';

/** A grid that is mostly gaps means that the times follow no grid at all. */
const MOST_STEPS_PER_ROW = 20;
/** As a share of a step: clocks jitter, and times are rounded when they are written. */
const JITTER = 0.2;

/** Puts the rows on an even grid if they fit one. `step` is its spacing, or else the usual gap. */
export function placesOf({ values }: Series): Pick<DynamicsData, 'places' | 'times'> & { step: number } {
  const smallest = stepOf(values);
  const gaps = values.subarray(1).map((time, i) => time - values[i]);
  const places = [0];
  for (const gap of gaps) places.push(places[places.length - 1] + Math.round(gap / smallest));
  const span = places[places.length - 1];
  const isEven = gaps.every((gap) => Math.abs(gap / smallest - Math.round(gap / smallest)) <= JITTER);
  if (isEven && !gaps.includes(0) && span <= MOST_STEPS_PER_ROW * values.length)
    return { places, step: (values[values.length - 1] - values[0]) / span };
  const positive = gaps.filter((gap) => gap > 0).toSorted();
  const step = positive[Math.floor(positive.length / 2)] ?? 1;
  return { places: [...values.keys()], times: values.map((time) => (time - values[0]) / step), step };
}
