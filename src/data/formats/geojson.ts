// Each feature is a node. Regions that touch are joined, and points are joined to those near them.
import { InputError, quote } from '../errors';
import { touchingPairs } from '../network/touching';
import type { Reading } from '../reading';
import { plainName } from '../table/header';
import type { Content, Outline, Part } from '../table/sheet';
import { isObject, recordsContent, type Fields } from './records';

/** How deep the positions lie in `coordinates`. */
const DEPTHS = new Map(
  Object.entries({ Point: 0, MultiPoint: 1, LineString: 1, MultiLineString: 2, Polygon: 2, MultiPolygon: 3 }),
);

function outlineOf(place: string, geometry: unknown): Outline {
  if (!isObject(geometry)) return [];
  if (Array.isArray(geometry.geometries))
    return geometry.geometries.flatMap((inner) => outlineOf(place, inner));
  const depth = DEPTHS.get(String(geometry.type));
  if (depth === undefined)
    throw new InputError(`${place}: there is no geometry ${quote(String(geometry.type))}`);
  const listOf = (value: unknown): unknown[] => {
    if (Array.isArray(value)) return value;
    throw new InputError(
      `${place}: the coordinates are not nested as those of a ${String(geometry.type)} are`,
    );
  };
  const cornerOf = (position: unknown): number[] => {
    const [x, y] = listOf(position);
    if (typeof x === 'number' && typeof y === 'number' && Number.isFinite(x + y)) return [x, y];
    throw new InputError(`${place}: a position is not a pair of numbers`);
  };
  const ringsOf = (value: unknown, level: number): Outline =>
    level === 0
      ? [cornerOf(value)]
      : level === 1
        ? [listOf(value).flatMap(cornerOf)]
        : listOf(value).flatMap((inner) => ringsOf(inner, level - 1));
  return ringsOf(geometry.coordinates, depth).filter((ring) => ring.length > 0);
}

export function geoJsonParts(name: string, features: readonly unknown[]): Part[] {
  const shapes = features.map((feature, i) =>
    outlineOf(`${name}, record ${i + 1}`, isObject(feature) && feature.geometry),
  );
  const records = features.map((feature): Fields => {
    const { id, properties } = isObject(feature) ? feature : { id: undefined, properties: undefined };
    const fields = Object.entries(isObject(properties) ? properties : {});
    const hasOwnId = id === undefined || fields.some(([field]) => plainName(field) === 'id');
    return new Map([...(hasOwnId ? [] : [['id', id] as const]), ...fields]);
  });
  const isGeographic = shapes.every((rings) =>
    rings.every((ring) => ring.every((value, i) => Math.abs(value) <= (i % 2 ? 90 : 360))),
  );
  const nodes = (): Content => ({
    ...recordsContent(name, 'GeoJSON', records),
    outlines: { shapes, isGeographic },
  });
  const arePoints = shapes.every((rings) => rings.every((ring) => ring.length === 2));

  const edges = ({ neighbours }: Reading): Content => {
    if (arePoints || /^(delaunay|\d+)$/.test(neighbours ?? '')) return nodes();
    const [row, column] = touchingPairs(name, shapes, neighbours === 'border');
    const entries = { size: shapes.length, row, column, value: row.map(() => 1) };
    return { ...nodes(), entries };
  };
  return [
    { label: 'neighbours', holds: 'edges', open: edges },
    { label: 'properties', holds: 'nodes', open: nodes },
  ];
}
