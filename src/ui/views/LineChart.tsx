import { dot, line, type ScaleOptions } from '@observablehq/plot';
import type { ReactNode } from 'react';
import { Chart } from './Chart';
import { METHOD_COLOURS } from './colours';

type Point = [x: number, y: number];

interface LineChartProps {
  title: string;
  x: ScaleOptions & { label: string };
  y: ScaleOptions & { label: string };
  points: Point[];
  /** Draws y = x, dashed, between these two values. */
  diagonal?: [number, number];
}

export function LineChart({ title, x, y, points, diagonal }: LineChartProps): ReactNode {
  const [ink] = METHOD_COLOURS;
  const marks = [
    diagonal &&
      line(
        diagonal.map((value) => [value, value]),
        { strokeOpacity: 0.45, strokeWidth: 1, strokeDasharray: '4 3' },
      ),
    line(points, { stroke: ink, strokeWidth: 2, clip: !diagonal }),
    diagonal && dot(points, { fill: ink, r: 2.5 }),
  ];
  return (
    <Chart
      title={title}
      options={() => ({ x: { ticks: 4, ...x }, y: { ticks: 4, grid: true, ...y }, marks })}
      toTable={() => ({ header: [x.label, y.label], rows: points })}
    />
  );
}
