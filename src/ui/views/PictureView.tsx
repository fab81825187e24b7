// Draws what a method describes as a Picture.
import { areaY, arrow, dot, line, raster, rectY, type Markish } from '@observablehq/plot';
import { extent, range } from 'd3';
import { useState, type ReactNode } from 'react';
import type { OutputTable } from '../../data/csv';
import type { Frame, Layer, Picture, Tone } from '../../tasks/pictures';
import { Slider } from '../controls/Slider';
import { Chart, type ChartProps, type Key } from './Chart';
import { COMPONENT_COLOURS, errorColours, METHOD_COLOURS, sizeColours, TRUTH_COLOUR } from './colours';

const [MAIN_HEIGHT, HEIGHT] = [340, 220];
const PEERS = [...METHOD_COLOURS, ...COMPONENT_COLOURS];
const SYMBOLS = { line: '▬', faint: '▬', dashed: '╌', dots: '●', bars: '■' } as const;

function colourOf(tone: Tone = 'own'): string {
  return typeof tone === 'number'
    ? PEERS[tone % PEERS.length]
    : { own: PEERS[0], truth: TRUTH_COLOUR, data: 'currentColor' }[tone];
}

function marksOf({ x: xs, y: ys, band, tips, style = 'line', tone }: Layer): Markish {
  const points = range(xs.length);
  const at =
    (values: ArrayLike<number>, shift = 0) =>
    (i: number): number =>
      values[i] + shift;
  const [x, y, colour] = [at(xs), at(ys), colourOf(tone)];
  if (tips)
    return arrow(points, {
      x1: x,
      y1: y,
      x2: at(tips[0]),
      y2: at(tips[1]),
      stroke: colour,
      strokeWidth: tone === 'truth' ? 2 : 1,
      strokeOpacity: tone === 'truth' ? 1 : 0.6,
      headLength: 5,
      clip: true,
    });
  if (style === 'dots')
    return dot(points, {
      x,
      y,
      fill: colour,
      r: xs.length > 100 ? 1.3 : 2.4,
      fillOpacity: tone === 'data' ? 0.35 : 0.75,
    });
  const half = (xs[1] - xs[0]) / 2 || 0.5;
  if (style === 'bars')
    return rectY(points, {
      x1: at(xs, -half),
      x2: at(xs, half),
      y,
      fill: colour,
      fillOpacity: 0.45,
      insetLeft: 0.5,
    });
  return [
    band && areaY(points, { x, y1: at(band[0]), y2: at(band[1]), fill: colour, fillOpacity: 0.22 }),
    line(points, {
      x,
      y,
      stroke: colour,
      strokeWidth: style === 'faint' ? 1 : 1.6,
      strokeOpacity: style === 'faint' ? 0.35 : 1,
      strokeDasharray: style === 'dashed' ? '4 3' : undefined,
    }),
  ];
}

function tableOf({ xLabel, yLabel }: Picture, layers: readonly Layer[]): OutputTable {
  return {
    header: ['layer', xLabel, yLabel, 'lower', 'upper'],
    rows: layers.flatMap(({ label, x, y, band }, k) =>
      Array.from(x, (value, i) => [
        label ?? String(k + 1),
        value,
        y[i],
        band?.[0][i] ?? NaN,
        band?.[1][i] ?? NaN,
      ]),
    ),
  };
}

function layerChart(picture: Picture, layers: readonly Layer[]): Omit<ChartProps, 'title'> {
  // Frames of one thing keep their axes, so that only the thing moves.
  const all = picture.keepsAxes ? picture.frames.flatMap((frame) => frame.layers ?? []) : [];
  const domain = (arrays: ArrayLike<number>[]): number[] | undefined =>
    arrays.length > 0 ? (extent(arrays.flatMap((values) => Array.from(values))) as number[]) : undefined;
  return {
    keys: layers.flatMap(({ label, tone, style = 'line' }): Key[] =>
      label ? [{ label, colour: colourOf(tone), symbol: SYMBOLS[style] }] : [],
    ),
    options: (width) => ({
      x: { label: picture.xLabel, ticks: width / 90, domain: domain(all.map(({ x }) => x)) },
      y: {
        label: picture.yLabel || null,
        ticks: 4,
        grid: true,
        domain: domain(all.flatMap(({ y, band = [] }) => [y, ...band])),
      },
      marks: layers.map(marksOf),
    }),
    toTable: () => tableOf(picture, layers),
  };
}

function matrixChart(
  { xLabel, yLabel }: Picture,
  { values, columns, label, isCentred, limit }: NonNullable<Frame['matrix']>,
): Omit<ChartProps, 'title'> {
  const rows = values.length / columns;
  const filled = Float64Array.from(values).filter((value) => value !== 0);
  const colours = limit || filled.some((value) => value < 0) ? errorColours(filled) : sizeColours(filled);
  if (limit) colours.domain([-limit, limit]);
  const [left, top, down] = isCentred ? [-columns / 2, rows / 2, -1] : [0, 0, 1];
  const fill = (x: number, y: number): string =>
    colours(values[Math.floor(down * (y - top)) * columns + Math.floor(x - left)]);
  const placeOf = (i: number): number[] => {
    const [row, column] = [Math.floor(i / columns), i % columns];
    return isCentred ? [top - 0.5 - row, left + 0.5 + column] : [row, column];
  };
  return {
    colourBar: { colours, label },
    options: () => ({
      x: { label: xLabel, ticks: isCentred ? Math.min(5, columns) : 5 },
      y: { label: yLabel, ticks: isCentred ? Math.min(4, rows) : 4, reverse: !isCentred },
      color: { type: 'identity' },
      marks: [
        raster({
          x1: left,
          x2: left + columns,
          y1: isCentred ? -top : 0,
          y2: isCentred ? top : rows,
          width: columns,
          height: rows,
          fill,
          imageRendering: 'pixelated',
        }),
      ],
    }),
    toTable: () => ({
      header: [yLabel, xLabel, label],
      rows: Array.from(values, (value, i) => [...placeOf(i), value]),
    }),
  };
}

/** It opens on its last frame. */
export function PictureView({ picture }: { picture: Picture }): ReactNode {
  const { title, frames, slider = 'Frame', caption, isMain } = picture;
  const [chosen, setChosen] = useState(Infinity);
  const index = Math.min(chosen, frames.length - 1);
  const { layers = [], matrix, label = String(index + 1) } = frames[index];
  return (
    <div>
      <Chart
        title={title}
        height={isMain ? MAIN_HEIGHT : HEIGHT}
        {...(matrix ? matrixChart(picture, matrix) : layerChart(picture, layers))}
      />
      {frames.length > 1 && (
        <Slider label={slider} value={index} last={frames.length - 1} shown={label} onChange={setChosen} />
      )}
      {caption && <small>{caption}</small>}
    </div>
  );
}

export function Pictures({ pictures = [] }: { pictures?: readonly Picture[] }): ReactNode {
  return pictures.map((picture) => <PictureView key={picture.title} picture={picture} />);
}
