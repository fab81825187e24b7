import { mean, range } from 'd3';
import type { ReactNode } from 'react';
import type { DynamicsData, SeriesEstimate } from '../../tasks/dynamics/types';
import { BandChart, readingTraces, type Trace } from '../views/BandChart';
import { METHOD_COLOURS } from '../views/colours';
import { timeAxisOf } from '../views/time-axis';

const MOST_ROWS_AHEAD = 600;
const FEWEST_ROWS_BEHIND = 10;

interface ForecastFanProps {
  data: DynamicsData;
  target: number;
  heldOut: Uint8Array;
  estimate: SeriesEstimate;
  others: { title: string; estimate?: SeriesEstimate }[];
}

/** The rows after the last that the model saw, with sampled paths and the baselines. */
export function ForecastFan({
  data: { series, places },
  target,
  heldOut,
  estimate,
  others,
}: ForecastFanProps): ReactNode {
  const { name, values } = series.targets[target];
  const seen = values.map((value, row) => (heldOut[row] ? NaN : value));
  const first = seen.findLastIndex(Number.isFinite) + 1;
  const ahead = Math.min(values.length - first, MOST_ROWS_AHEAD);
  if (ahead === 0) return undefined;
  const rows = range(Math.max(0, first - Math.max(FEWEST_ROWS_BEHIND, ahead >> 2)), first + ahead);
  const shown = (onGrid: Float64Array): number[] => rows.map((row) => onGrid[places[row]]);
  const whole = timeAxisOf(series);
  const positions = rows.map((row) => whole.positions[row]);
  const scale = { ...whole.scale, domain: [positions[0], positions.at(-1)] };
  const constant = mean(seen) ?? NaN;
  const [ink, ...inks] = METHOD_COLOURS;
  const traces: Trace[] = [
    ...(estimate.paths ?? []).map((path): Trace => ({ values: shown(path), colour: ink, style: 'faint' })),
    { label: 'forecast', colour: ink, values: shown(estimate.mean), sd: shown(estimate.sd) },
    ...others.flatMap((other, i): Trace[] =>
      other.estimate
        ? [{ label: other.title, colour: inks[i % inks.length], values: shown(other.estimate.mean) }]
        : [],
    ),
    {
      label: 'constant',
      colour: '#888',
      style: 'dashed',
      values: rows.map((row) => (row < first ? NaN : constant)),
    },
    ...readingTraces(
      'known',
      rows.map((row) => values[row]),
      (i) => Boolean(heldOut[rows[i]]),
    ),
  ];
  return (
    <BandChart
      title="Forecast"
      unit={name}
      axis={{ positions, scale, labels: rows.map((row) => whole.labels[row]) }}
      traces={traces}
      height={240}
    />
  );
}
