// The bundled and simulated graphs of link prediction, as the tables that a user would give.
import { randomLcg } from 'd3-random';
import Papa from 'papaparse';
import { csvFile, edgeFile, type CatalogData } from './entry';

type Files = CatalogData['files'];

/** A degree of longitude is this much of a degree of latitude, at 38° north. */
const NARROWING = 0.79;

const rounded = (values: number[]): string[] => values.map((value) => value.toFixed(3));
const recordsOf = ({ default: text }: { default: string }): Record<string, string>[] =>
  Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data;

export async function flights(): Promise<Files> {
  const airports = recordsOf(await import('virtual:vega-datasets/airports.csv')).filter(
    ({ latitude, longitude }) => Number(longitude) > -125 && Number(latitude) > 24 && Number(latitude) < 50,
  );
  const codes = new Set(airports.map(({ iata }) => iata));
  const routes = recordsOf(await import('virtual:vega-datasets/flights-airport.csv'))
    .map(({ origin, destination }) => [origin, destination])
    .filter((ends) => ends.every((code) => codes.has(code)));
  const served = new Set(routes.flat());
  const places = airports
    .filter(({ iata }) => served.has(iata))
    .map(({ iata, longitude, latitude }) => [
      iata,
      ...rounded([NARROWING * Number(longitude), Number(latitude)]),
    ]);
  return {
    edges: edgeFile('routes.csv', routes),
    nodes: csvFile('airports.csv', ['id', 'layout x', 'layout y'], places),
  };
}

const ROLL = { nodes: 200, edges: 1244, width: 9 };

/** The closest pairs in space are joined. The nodes have no features, and are drawn from the roll's end. */
export function swissRoll(): Files {
  const random = randomLcg(1);
  const points = Array.from({ length: ROLL.nodes }, (_, node) => {
    // Even steps along a spiral are even in the square of its angle.
    const angle = 1.5 * Math.PI * Math.sqrt(1 + (8 * (node + random())) / ROLL.nodes);
    return [angle * Math.cos(angle), angle * Math.sin(angle), ROLL.width * random()];
  });
  const closest = points
    .flatMap((point, i) =>
      points
        .slice(0, i)
        .map((other, j) => [j, i, Math.hypot(...point.map((value, axis) => value - other[axis]))]),
    )
    .toSorted((a, b) => a[2] - b[2])
    .slice(0, ROLL.edges);
  return {
    edges: edgeFile(
      'neighbours.csv',
      closest.map((pair) => pair.slice(0, 2)),
    ),
    nodes: csvFile(
      'roll.csv',
      ['id', 'layout x', 'layout y'],
      points.map(([x, y, depth], node) => [
        node,
        ...rounded([x, y].map((value) => value * (1 + depth / 30))),
      ]),
    ),
  };
}

const TORUS_SIDE = 16;

export function torus(): Files {
  const nodes = Array.from({ length: TORUS_SIDE ** 2 }, (_, node) => [
    Math.floor(node / TORUS_SIDE),
    node % TORUS_SIDE,
  ]);
  const at = (ring: number, place: number): number => (ring % TORUS_SIDE) * TORUS_SIDE + (place % TORUS_SIDE);
  const edges = nodes.flatMap(([ring, place], node) =>
    [at(ring + 1, place), at(ring, place + 1)].map((other) => [node, other]),
  );
  const table = nodes.map((steps, node) => {
    const [around, across] = steps.map((step) => (2 * Math.PI * step) / TORUS_SIDE);
    const radius = 2 + Math.cos(across);
    const [x, y, z] = [radius * Math.cos(around), radius * Math.sin(around), Math.sin(across)];
    return [node, ...rounded([x, y, z, x, 0.7 * y + 0.7 * z])];
  });
  return {
    edges: edgeFile('mesh.csv', edges),
    nodes: csvFile('torus.csv', ['id', 'x', 'y', 'z', 'layout x', 'layout y'], table),
  };
}
