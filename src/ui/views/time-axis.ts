import type { ScaleOptions } from '@observablehq/plot';
import { DAY_MILLISECONDS } from '../../data/series/dates';
import type { Series } from '../../data/series/series';

export interface TimeAxis {
  /** For each row; dates are milliseconds. */
  positions: number[];
  labels: string[];
  scale: ScaleOptions & { label: string };
}

export function timeAxisOf({ values, unit, labels, timeName, recordings }: Series): TimeAxis {
  if (recordings)
    return {
      positions: [...values.keys()],
      labels,
      scale: { label: 'row, over all recordings', domain: [0, values.length - 1] },
    };
  const positions = Array.from(values, (value) =>
    unit === 'month'
      ? Date.UTC(Math.floor(value / 12), value % 12)
      : unit === 'day'
        ? value * DAY_MILLISECONDS
        : value,
  );
  const domain = [positions[0], positions[positions.length - 1]];
  // Years take no thousands separator.
  const scale =
    unit === 'number' ? { type: 'linear' as const, tickFormat: String } : { type: 'utc' as const };
  return { positions, labels, scale: { label: timeName, domain, ticks: 6, ...scale } };
}
