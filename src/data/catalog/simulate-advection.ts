// Advection and diffusion on a periodic lattice, with correlated noise (Lippert et al., 2023). Site y · side + x lies at (x, y).
import { randomLcg, randomNormal } from 'd3-random';
import { range } from '../vectors';
import { csvFile, edgeFile, type CatalogData } from './entry';

/** d² and v, in each quarter of a step. */
export interface Flow {
  diffusion: number;
  velocity: number[];
}

export interface AdvectionSetup {
  flow?: Flow;
  side: number;
  steps: number;
  /** The hidden square, and the first and last step at which it is hidden. */
  box: { corner: number; width: number; first: number; last: number };
}

export const PAPER_ADVECTION: AdvectionSetup = {
  side: 30,
  steps: 20,
  box: { corner: 5, width: 9, first: 3, last: 12 },
};
export const SMALL_ADVECTION: AdvectionSetup = {
  side: 16,
  steps: 16,
  box: { corner: 5, width: 6, first: 4, last: 9 },
};

/** d², v, the diagonals of S_0 = 4I − A and S = 10I − A, and the noise of a reading. */
export const ADVECTION = { diffusion: 0.01, velocity: [-0.3, 0.3], first: 4, later: 10, noise: 0.01 };
const PARTS_OF_STEP = 4;
const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

function neighbourOf(site: number, [dx, dy]: readonly number[], side: number): number {
  return ((Math.floor(site / side) + dy + side) % side) * side + ((site + dx + side) % side);
}

/** The wind is in cells for each whole step. */
export function flowOf({ windX, windY, diffusion }: Record<string, number>): Flow {
  return { diffusion, velocity: [windX / PARTS_OF_STEP, windY / PARTS_OF_STEP] };
}

/** F x, with F = (I + M + M²/2 + M³/6)⁴ and M_ij = d² − (n_ij · v)/2. */
export function advected(
  field: readonly number[],
  side: number,
  { diffusion, velocity }: Flow = ADVECTION,
): number[] {
  const M = (x: readonly number[]): number[] =>
    x.map((own, site) =>
      DIRECTIONS.reduce(
        (total, n) =>
          total +
          (diffusion - (n[0] * velocity[0] + n[1] * velocity[1]) / 2) * x[neighbourOf(site, n, side)] -
          diffusion * own,
        0,
      ),
    );
  return range(PARTS_OF_STEP).reduce(
    (x) => [3, 2, 1].reduce((inner, k) => M(inner).map((value, site) => x[site] + value / k), x),
    [...field],
  );
}

/** A draw from N(0, (cI − A)⁻²), in the Hartley basis, which diagonalises A. A singular mode is left at 0. */
function correlatedNoise(c: number, side: number, normal: () => number): number[] {
  const lines = range(side);
  const angle = (2 * Math.PI) / side;
  const basis = lines.map((a) =>
    lines.map((x) => (Math.cos(angle * a * x) + Math.sin(angle * a * x)) / Math.sqrt(side)),
  );
  const modes = lines.map((a) =>
    lines.map((b) => {
      const eigenvalue = c - 2 * Math.cos(angle * a) - 2 * Math.cos(angle * b);
      return eigenvalue === 0 ? 0 : normal() / eigenvalue;
    }),
  );
  const transformed = (rows: number[][]): number[][] =>
    basis.map((wave) => rows.map((row) => row.reduce((total, value, i) => total + value * wave[i], 0)));
  return transformed(transformed(modes)).flat();
}

/** `states` are the noise-free values, [steps, sites]. */
export function advection(
  { side, steps, box, flow }: AdvectionSetup,
  seed = 1,
): CatalogData & { split: { heldOut: number[] }; states: number[] } {
  const normal = randomNormal.source(randomLcg(seed))();
  const rows = [correlatedNoise(ADVECTION.first, side, normal)];
  while (rows.length < steps) {
    const noise = correlatedNoise(ADVECTION.later, side, normal);
    rows.push(advected(rows[rows.length - 1], side, flow).map((value, site) => value + noise[site]));
  }
  const places = range(side * side).map((site) => [site % side, Math.floor(site / side)]);
  const names = places.map(([x, y]) => `x${x}y${y}`);
  const heldOut = range(steps * names.length).filter((cell) => {
    const step = Math.floor(cell / names.length);
    const isInside = places[cell % names.length].every(
      (at) => at >= box.corner && at < box.corner + box.width,
    );
    return isInside && step >= box.first && step <= box.last;
  });
  const readings = rows.map((row, step) => [
    step,
    ...row.map((value) => (value + ADVECTION.noise * normal()).toFixed(4)),
  ]);
  const edges = names.flatMap((name, site) =>
    DIRECTIONS.slice(0, 2).map((n) => [name, names[neighbourOf(site, n, side)]]),
  );
  return {
    files: {
      series: csvFile('advection.csv', ['time', ...names], readings),
      edges: edgeFile('lattice.csv', edges),
      sites: csvFile(
        'cells.csv',
        ['id', 'x', 'y'],
        places.map((place, site) => [names[site], ...place]),
      ),
    },
    split: { heldOut },
    states: rows.flat(),
  };
}
