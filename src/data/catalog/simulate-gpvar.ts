// GPVAR (Zambon and Alippi, 2022): a polynomial graph filter of the last two steps, through a tanh, with noise.
import { randomLcg, randomNormal } from 'd3-random';
import { csvFile, edgeFile, type CatalogData } from './entry';
import { GPVAR_EDGES, GPVAR_NAMES, GPVAR_NOISE, GPVAR_PLACES } from './gpvar-graph';

/** Θ. A row is a power of S = I + A, and the first column is the older step. */
export const GPVAR_FILTER = [
  [5, 2],
  [-4, 6],
  [-1, 0],
];

/** Σ_l S^l (Θ_l0 x_{t−2} + Θ_l1 x_{t−1}) */
export function gpvarDrive(
  older: readonly number[],
  newer: readonly number[],
  edges = GPVAR_EDGES,
): number[] {
  return GPVAR_FILTER.reduceRight(
    (higher, [a, b]) => {
      const next = higher.map((own, node) => own + a * older[node] + b * newer[node]);
      for (const [i, j] of edges) [next[i], next[j]] = [next[i] + higher[j], next[j] + higher[i]];
      return next;
    },
    older.map(() => 0),
  );
}

/** One empty row at the end asks for a horizon of one step. The edges are the truth, to score against. */
export function gpvar(
  steps: number,
  seed = 1,
  { noise = GPVAR_NOISE, edges = GPVAR_EDGES } = {},
): CatalogData['files'] {
  const names = GPVAR_NAMES;
  const normal = randomNormal.source(randomLcg(seed))();
  const rows = [0, 1].map(() => names.map(() => normal()));
  while (rows.length < steps)
    rows.push(
      gpvarDrive(rows[rows.length - 2], rows[rows.length - 1], edges).map(
        (drive) => Math.tanh(drive) + noise * normal(),
      ),
    );
  const places = GPVAR_PLACES.map((place, node) => [names[node], ...place]);
  return {
    series: csvFile(
      'gpvar.csv',
      ['time', ...names],
      [
        ...rows.map((row, step) => [step, ...row.map((value) => value.toFixed(4))]),
        [steps, ...names.map(() => '')],
      ],
    ),
    edges: edgeFile(
      'true-graph.csv',
      edges.map((ends) => ends.map((end) => names[end])),
    ),
    sites: csvFile('nodes.csv', ['id', 'x', 'y'], places),
  };
}
