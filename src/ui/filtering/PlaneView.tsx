import { dot, line, type Markish } from '@observablehq/plot';
import { extent, range } from 'd3';
import type { ReactNode } from 'react';
import type { FilterData, RowEstimate } from '../../tasks/filtering/types';
import { Chart, type Key } from '../views/Chart';
import { COMPONENT_COLOURS } from '../views/colours';
import type { DrawnFilter } from './traces';

type Point = [number, number];

interface PlaneViewProps {
  data: FilterData;
  /** The run's own filter comes first. */
  filters: DrawnFilter[];
  row: number;
  /** How far along their trails the particles are drawn; at the end, the posterior cloud is. */
  stage: number;
  stages: number;
  isClose: boolean;
}

const LANDMARK_COLOUR = '#8c969b';
/** A two-dimensional Gaussian has 90% of its mass within this many standard deviations. */
const RADIUS_90 = Math.sqrt(-2 * Math.log(0.1));

function ellipse(
  { mean, variance, planeCov }: RowEstimate,
  [x, y]: [number, number],
  plane: number,
): Point[] {
  const a = Math.sqrt(variance[x]);
  const b = a > 0 ? planeCov[plane] / a : 0;
  const c = Math.sqrt(Math.max(0, variance[y] - b * b));
  return range(49).map((i) => {
    const [u, v] = [Math.cos, Math.sin].map((wave) => RADIUS_90 * wave((i * Math.PI) / 24));
    return [mean[x] + a * u, mean[y] + b * u + c * v];
  });
}

/** Point `index` of a list whose entries hold a pair for each plane. */
function pointsAt(values: Float64Array, index: number, planes: number): Point[] {
  return range(planes).map((plane) => [
    values[2 * (index * planes + plane)],
    values[2 * (index * planes + plane) + 1],
  ]);
}

/** An axis that holds the points `framed`, in an area of `size` pixels. */
function axisOf(
  { planes, states, landmarks }: FilterData['model'],
  framed: readonly Point[],
  axis: 0 | 1,
  size: Point,
): { label: string; domain: number[]; ticks: number } {
  const ends = [0, 1].map((i) => extent(framed, (point) => point[i]).map((end) => end ?? 0));
  const spans = ends.map(([low, high]) => 1.12 * (high - low) || 1);
  // Landmarks make it a map, on which both axes have one scale.
  const perPixel = Math.max(spans[0] / size[0], spans[1] / size[1]);
  const half = (landmarks.length > 0 ? perPixel * size[axis] : spans[axis]) / 2;
  const middle = (ends[axis][0] + ends[axis][1]) / 2;
  return {
    label: planes.map((plane) => states[plane[axis]]).join(', '),
    domain: [middle - half, middle + half],
    ticks: 5,
  };
}

export function PlaneView({
  data: { model, truth, series },
  filters,
  row,
  stage,
  isClose,
  stages,
}: PlaneViewProps): ReactNode {
  const { planes, states, landmarks } = model;
  const [own] = filters;
  const { cloud, groups, trails, switches } = own.rows[row] ?? {};
  const trueTracks = truth
    ? planes.map((plane) =>
        series.labels.map((_, t) => plane.map((i) => truth.states[t * states.length + i]) as Point),
      )
    : [];
  const tracks = planes.map(([x, y]) => own.rows.map(({ mean }): Point => [mean[x], mean[y]]));
  const ellipses = filters.flatMap(({ rows, colour }) =>
    rows[row] ? planes.map((plane, k) => ({ colour, points: ellipse(rows[row], plane, k) })) : [],
  );
  const paths = range(trails && stages > 0 ? trails.length / (2 * planes.length * (stages + 1)) : 0).flatMap(
    (i) =>
      planes.map((_, k) =>
        range(stages + 1).map(
          (s) => pointsAt(trails ?? new Float64Array(), i * (stages + 1) + s, planes.length)[k],
        ),
      ),
  );
  const isMixed = (switches?.observation.length ?? 1) > 1;
  const particles =
    stage < stages || !cloud
      ? paths.map((path) => ({ point: path[stage], colour: own.colour }))
      : range(cloud.length / (2 * planes.length)).flatMap((i) =>
          pointsAt(cloud, i, planes.length).map((point) => ({
            point,
            colour: isMixed ? COMPONENT_COLOURS[(groups?.[i] ?? 0) % COMPONENT_COLOURS.length] : own.colour,
          })),
        );

  const now = trueTracks.map((track) => track[row]);
  const framed = isClose
    ? [
        ...now,
        ...ellipses.slice(0, planes.length).flatMap(({ points }) => points),
        ...paths.flat(),
        ...particles.map(({ point }) => point),
      ]
    : [...trueTracks.flat(), ...tracks.flat(), ...landmarks];
  const marks: Markish[] = [
    dot(landmarks, { symbol: 'triangle', fill: LANDMARK_COLOUR, r: 3, clip: true }),
    (isClose ? [] : trueTracks).map((track) =>
      line(track, { strokeWidth: 1, strokeDasharray: '4 3', strokeOpacity: 0.7, clip: true }),
    ),
    !isClose
      ? tracks.map((track) =>
          line(track.slice(0, row + 1), { stroke: own.colour, strokeWidth: 1.4, clip: true }),
        )
      : undefined,
    paths.map((path) =>
      line(path.slice(0, stage + 1), {
        stroke: own.colour,
        strokeWidth: 0.7,
        strokeOpacity: 0.35,
        clip: true,
      }),
    ),
    dot(particles, {
      x: ({ point }) => point[0],
      y: ({ point }) => point[1],
      fill: ({ colour }) => colour,
      r: 1.8,
      fillOpacity: 0.6,
      clip: true,
    }),
    ellipses
      .toReversed()
      .map(({ points, colour }) => line(points, { stroke: colour, strokeWidth: 1.6, clip: true })),
    dot(now, { fill: 'currentColor', r: 3, clip: true }),
  ];
  const keys: Key[] = [
    ...(truth ? [{ label: 'truth', colour: 'currentColor', symbol: isClose ? '●' : '╌' } as const] : []),
    ...filters.map(({ title, colour }) => ({ label: title, colour })),
    ...(landmarks.length > 0 ? [{ label: 'sensors', colour: LANDMARK_COLOUR, symbol: '▲' } as const] : []),
    ...(isMixed && cloud
      ? range(switches?.observation.length ?? 0).map((n): Key => ({
          label: `noise ${n + 1}`,
          colour: COMPONENT_COLOURS[n % COMPONENT_COLOURS.length],
          symbol: '●',
        }))
      : []),
  ];

  return (
    <Chart
      title="Paths and 90% ellipses"
      height={340}
      keys={keys}
      options={(width, height) => ({
        x: axisOf(model, framed, 0, [width, height]),
        y: axisOf(model, framed, 1, [width, height]),
        color: { type: 'identity' },
        marks,
      })}
      toTable={() => ({
        header: ['time', ...planes.flat().map((i) => states[i])],
        rows: own.rows.map(({ mean }, t) => [series.labels[t], ...planes.flat().map((i) => mean[i])]),
      })}
    />
  );
}
