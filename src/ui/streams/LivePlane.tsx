import { max } from 'd3';
import type { PointerEvent, ReactNode } from 'react';
import { METHOD_COLOURS } from '../views/colours';
import { REACH, type LiveFrame, type Point } from './frame';

const [INK, SECOND] = METHOD_COLOURS;
const FORECAST = '#d55e00';
const LONGEST_ARROW = 0.45;

interface LivePlaneProps {
  frame?: LiveFrame;
  /** Shown until the first sample. */
  invitation: string;
  /** Given if the pointer is the source. It is called with nothing when the pointer leaves. */
  onPoint?: (point?: Point) => void;
}

function arrow([x, y]: Point, to: Point, scale: number): string {
  const [dx, dy] = [to[0] - x, to[1] - y];
  const stretch = scale * Math.min(1.5, LONGEST_ARROW / (Math.hypot(dx, dy) || 1));
  const [u, v] = [stretch * dx, stretch * dy];
  return `M${x},${y}l${u},${v}m${-0.3 * u - 0.15 * v},${-0.3 * v + 0.15 * u}L${x + u},${y + v}l${-0.3 * u + 0.15 * v},${-0.3 * v - 0.15 * u}`;
}

export function LivePlane({ frame, invitation, onPoint }: LivePlaneProps): ReactNode {
  const {
    centre = [0, 0],
    scale = 1,
    field = [],
    paths = [],
    readings = [],
    filtered = [],
    exact = [],
    particles = [],
  } = frame ?? {};
  const doubt = max(field, ({ sd }) => sd) || 1;
  const follow = ({ currentTarget, clientX, clientY }: PointerEvent<SVGSVGElement>): void => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(currentTarget.getScreenCTM()?.inverse());
    onPoint?.([x, -y]);
  };
  const line = (points: Point[], stroke: string, width: number, opacity = 1, key?: number): ReactNode => (
    <polyline
      key={key}
      points={points.join(' ')}
      stroke={stroke}
      strokeWidth={width * scale}
      strokeOpacity={opacity}
    />
  );
  return (
    <svg
      className="plane"
      role="img"
      aria-label="The stream in its plane"
      data-drawn={Boolean(onPoint)}
      viewBox={[-REACH[0], -REACH[1], 2 * REACH[0], 2 * REACH[1]].join(' ')}
      onPointerMove={follow}
      onPointerLeave={() => onPoint?.()}
    >
      <g transform={`scale(${1 / scale},${-1 / scale}) translate(${-centre[0]},${-centre[1]})`}>
        {field.map(({ from, to, sd }, i) => (
          <path
            key={i}
            d={arrow(from, to, scale)}
            stroke="currentColor"
            strokeWidth={0.018 * scale}
            strokeOpacity={0.75 - (0.65 * sd) / doubt}
          />
        ))}
        {paths.map((path, k) => line([...filtered.slice(-1), ...path], FORECAST, 0.016, 0.45, k))}
        {readings.map(([x, y], i) => (
          <circle
            key={i}
            cx={x}
            cy={y}
            r={0.03 * scale}
            fill="currentColor"
            fillOpacity={(0.7 * (i + 1)) / readings.length}
          />
        ))}
        {line(exact, SECOND, 0.03)}
        {line(filtered, INK, 0.03)}
        {particles.slice(0, 200).map(({ at: [x, y], share }, i) => (
          <circle
            key={i}
            cx={x}
            cy={y}
            r={0.028 * scale * Math.sqrt(Math.min(share, 9))}
            fill={INK}
            fillOpacity={0.5}
          />
        ))}
      </g>
      {!frame && (
        <text textAnchor="middle" fontSize={0.24} fill="currentColor">
          {invitation}
        </text>
      )}
    </svg>
  );
}
