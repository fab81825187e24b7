import { ruleX, ruleY } from '@observablehq/plot';
import { mean, range } from 'd3';
import type { ReactNode } from 'react';
import { Chart } from '../views/Chart';
import { METHOD_COLOURS } from '../views/colours';

const [INK] = METHOD_COLOURS;

export function Autocorrelation({ innovations }: { innovations: Float64Array }): ReactNode {
  const product = (lag: number): number =>
    mean(innovations.subarray(lag), (value, t) => value * innovations[t]) ?? 0;
  const points = range(1, Math.min(37, innovations.length / 2)).map((lag): [number, number] => [
    lag,
    product(lag) / product(0),
  ]);
  const chance = 1.96 / Math.sqrt(innovations.filter(Number.isFinite).length);
  const marks = [
    ruleY([-chance, chance], { strokeDasharray: '4 3', strokeOpacity: 0.45 }),
    ruleY([0], { strokeOpacity: 0.4 }),
    ruleX(points, { x: '0', y: '1', stroke: INK, strokeWidth: 2.5 }),
  ];
  return (
    <Chart
      title="Autocorrelation of innovations"
      toTable={() => ({ header: ['lag', 'correlation'], rows: points })}
      options={() => ({
        x: { label: 'lag; dashed is chance, at 95%', ticks: 5, inset: 4 },
        y: { label: 'correlation', ticks: 4 },
        marks,
      })}
    />
  );
}
