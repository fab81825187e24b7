import { raster } from '@observablehq/plot';
import type { ReactNode } from 'react';
import { Chart } from './Chart';
import { NO_VALUE, type ColourScale } from './colours';

interface HeatMapProps {
  title: string;
  /** Row-major: for each time, a value for each name. */
  values: Float64Array;
  names: readonly string[];
  rows: number;
  colours: ColourScale;
  label: string;
  height?: number;
}

/** Many quantities over time, as one image. */
export function HeatMap({ title, values, names, rows, colours, label, height }: HeatMapProps): ReactNode {
  const valueAt = (row: number, i: number): number => values[row * names.length + i] ?? NaN;
  const fill = (x: number, y: number): string => {
    const value = valueAt(Math.floor(x), Math.floor(y));
    return Number.isNaN(value) ? NO_VALUE : colours(value);
  };
  const image = raster({
    x1: 0,
    x2: rows,
    y1: 0,
    y2: names.length,
    width: Math.min(rows, 1000),
    height: names.length,
    fill,
    imageRendering: 'pixelated',
  });
  return (
    <Chart
      title={title}
      height={height}
      colourBar={{ colours, label }}
      options={() => ({
        x: { label: 'row', ticks: 5 },
        y: { label: 'state number', ticks: 4 },
        color: { type: 'identity' },
        marks: [image],
      })}
      toTable={() => ({
        header: ['row', ...names],
        rows: Array.from({ length: rows }, (_, row) => [row, ...names.map((__, i) => valueAt(row, i))]),
      })}
    />
  );
}
