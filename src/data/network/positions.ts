// Where nodes lie: from columns of coordinates, or from outlines.
import { momentsOf } from '../statistics';
import type { Outline } from '../table/sheet';

export interface Positions {
  x: Float64Array;
  y: Float64Array;
}

export interface Outlines {
  shapes: Outline[];
  isGeographic: boolean;
}

const AXES = [
  { x: /^(lon|long|lng|longitude)$/i, y: /^(lat|latitude)$/i, isGeographic: true },
  { x: /^(x|x_?coord|pos[ ._]?(1|x))$/i, y: /^(y|y_?coord|pos[ ._]?(2|y))$/i, isGeographic: false },
  { x: /^(east|easting)$/i, y: /^(north|northing)$/i, isGeographic: false },
];

/** The places of the two coordinates among some names. */
export function coordinateColumns(
  names: readonly string[],
): { x: number; y: number; isGeographic: boolean } | undefined {
  return AXES.map(({ x, y, isGeographic }) => ({
    x: names.findLastIndex((name) => x.test(name)),
    y: names.findLastIndex((name) => y.test(name)),
    isGeographic,
  })).find(({ x, y }) => x >= 0 && y >= 0);
}

/** The middle of the box around each outline's longest ring. */
export function centresOf(shapes: readonly Outline[]): Positions {
  const middle = (axis: number): Float64Array =>
    Float64Array.from(shapes, (rings) => {
      const ring = rings.reduce((longest, next) => (next.length > longest.length ? next : longest), []);
      const values = ring.filter((_, i) => i % 2 === axis);
      return (
        (values.reduce((a, b) => Math.min(a, b), Infinity) +
          values.reduce((a, b) => Math.max(a, b), -Infinity)) /
        2
      );
    });
  return { x: middle(0), y: middle(1) };
}

/** To a plane centred on these positions, in which distances are nearly true. Longitudes may cross the date line. */
export function flattening(
  { x, y }: Positions,
  isGeographic: boolean,
): (x: number, y: number) => [number, number] {
  const [centreX, centreY] = [x, y].map((values) => momentsOf(values).mean);
  if (!isGeographic) return (east, north) => [east - centreX, north - centreY];
  const radians = Math.PI / 180;
  const [sine, cosine] = [Math.sin, Math.cos].map(
    (f) => momentsOf(x.map((value) => f(value * radians))).mean,
  );
  const meridian = Math.atan2(sine, cosine) / radians;
  const squeeze = Math.cos(centreY * radians);
  return (east, north) => [
    (east - meridian - 360 * Math.round((east - meridian) / 360)) * squeeze,
    north - centreY,
  ];
}

export function flattened(positions: Positions, isGeographic: boolean): Positions {
  const flatten = flattening(positions, isGeographic);
  const { x, y } = positions;
  return { x: x.map((_, i) => flatten(x[i], y[i])[0]), y: y.map((_, i) => flatten(x[i], y[i])[1]) };
}
