import { dot, line, plot, type ScaleOptions } from '@observablehq/plot';
import { useEffect, useRef, type ReactNode } from 'react';
import { Figure } from './Figure';
import { useWidth } from './use-width';

type Point = [x: number, y: number];

export interface LineChartProps {
  title: string;
  x: ScaleOptions & { label: string };
  y: ScaleOptions & { label: string };
  points: Point[];
  /** Draws y = x, dashed, between these two values. */
  diagonal?: [number, number];
}

const HEIGHT = 190;
const INK = '#2a8c96';

function draw({ x, y, points, diagonal }: LineChartProps, width: number): SVGSVGElement {
  return plot({
    width,
    height: HEIGHT,
    marginLeft: 46,
    marginTop: 26,
    marginBottom: 36,
    style: { fontFamily: 'inherit', fontSize: '11px' },
    x: { ticks: 4, ...x },
    y: { ticks: 4, grid: true, ...y },
    marks: [
      diagonal &&
        line(
          diagonal.map((value) => [value, value]),
          { strokeOpacity: 0.45, strokeWidth: 1, strokeDasharray: '4 3' },
        ),
      line(points, { stroke: INK, strokeWidth: 2, clip: !diagonal }),
      diagonal && dot(points, { fill: INK, r: 2.5 }),
    ],
  }) as SVGSVGElement;
}

export default function LineChart(props: LineChartProps): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const width = useWidth(holder);
  useEffect(() => {
    if (width > 0) holder.current?.replaceChildren(draw(props, width));
  }, [props, width]);
  return (
    <Figure
      title={props.title}
      toSvg={() => draw(props, 420)}
      toTable={() => ({ header: [props.x.label, props.y.label], rows: props.points })}
    >
      <div ref={holder} style={{ height: HEIGHT }} />
    </Figure>
  );
}
