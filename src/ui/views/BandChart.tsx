import { areaY, dot, lineY, ruleX, type Markish } from '@observablehq/plot';
import type { ReactNode } from 'react';
import { Z_90 } from '../../tasks/gaussian-scores';
import { Chart, type Key } from './Chart';
import { TRUTH_COLOUR } from './colours';
import type { TimeAxis } from './time-axis';

/** One quantity over time: a line, a line with a 90% band, or dots. NaN leaves a gap. */
export interface Trace {
  /** Without one, it is left out of the legend and the saved table. */
  label?: string;
  values: ArrayLike<number>;
  sd?: ArrayLike<number>;
  colour: string;
  style?: 'dots' | 'dashed' | 'faint';
}

/** Dots for the readings that the method saw, which are called `label`, and for those hidden from it. */
export function readingTraces(
  label: string,
  values: ArrayLike<number>,
  isHidden: (row: number) => boolean,
): [seen: Trace, hidden: Trace] {
  const only = (hidden: boolean): Float64Array =>
    Float64Array.from(values, (value, row) => (isHidden(row) === hidden ? value : NaN));
  return [
    { label, colour: 'currentColor', values: only(false), style: 'dots' },
    { label: 'hidden', colour: TRUTH_COLOUR, values: only(true), style: 'dots' },
  ];
}

interface BandChartProps {
  title: string;
  unit: string;
  axis: TimeAxis;
  traces: Trace[];
  height?: number;
  /** The row to mark. */
  cursor?: number;
  isLogarithmic?: boolean;
  /** Called with the rows that were dragged across. */
  onBrush?: (rows: number[]) => void;
}

/** More would only overlap, so an even share of them is drawn. */
const MOST_POINTS = 2000;

function marksOf({ values, sd, colour, style }: Trace, positions: readonly number[]): Markish {
  const every = Math.ceil(values.length / MOST_POINTS);
  const rows = Array.from({ length: Math.ceil(values.length / every) }, (_, i) => i * every);
  const [x, y] = [(row: number): number => positions[row], (row: number): number => values[row]];
  if (style === 'dots')
    return dot(rows, { x, y, fill: colour, r: rows.length > 300 ? 1 : 2, fillOpacity: 0.75 });
  const band =
    sd &&
    areaY(rows, {
      x,
      y1: (row: number) => y(row) - Z_90 * sd[row],
      y2: (row: number) => y(row) + Z_90 * sd[row],
      fill: colour,
      fillOpacity: 0.22,
    });
  const stroke = {
    strokeWidth: sd ? 1.6 : 1.1,
    strokeOpacity: style === 'faint' ? 0.3 : 1,
    strokeDasharray: style === 'dashed' ? '4 3' : undefined,
  };
  return [band, lineY(rows, { x, y, stroke: colour, ...stroke })];
}

export function BandChart({
  title,
  unit,
  axis,
  traces,
  height,
  cursor,
  isLogarithmic,
  onBrush,
}: BandChartProps): ReactNode {
  const { positions, labels, scale } = axis;
  const named = traces.flatMap(({ label, ...trace }) => (label === undefined ? [] : [{ label, ...trace }]));
  const keys = named.map(({ label, colour, style, sd }): Key => ({
    label: sd ? `${label}, 90% band` : label,
    colour,
    symbol: style === 'dots' ? '●' : style === 'dashed' ? '╌' : '▬',
  }));
  const columns = named.flatMap(({ label, values, sd }) => [
    { label, values },
    ...(sd ? [{ label: `${label} sd`, values: sd }] : []),
  ]);
  const marks = [
    cursor !== undefined && ruleX([positions[cursor]], { strokeOpacity: 0.3 }),
    ...traces.map((trace) => marksOf(trace, positions)),
  ];
  return (
    <Chart
      title={title}
      height={height}
      keys={traces.length > 1 ? keys : []}
      options={(width) => ({
        x: { ...scale, ticks: width / 90 },
        y: { label: unit, grid: true, ticks: 4, type: isLogarithmic ? 'log' : 'linear' },
        marks: marks.map((mark) => mark || undefined),
      })}
      toTable={() => ({
        header: [scale.label, ...columns.map(({ label }) => label)],
        rows: labels.map((time, row) => [time, ...columns.map(({ values }) => values[row] ?? NaN)]),
      })}
      onBrush={
        onBrush &&
        ((from, to) =>
          onBrush([...positions.keys()].filter((row) => positions[row] >= from && positions[row] <= to)))
      }
    />
  );
}
