// GPVAR (Zambon and Alippi, 2022): a polynomial graph filter of the last two steps, through a tanh, with noise.
import { randomLcg, randomNormal } from 'd3-random';
import { csvFile, type CatalogData } from './entry';

/** Θ. A row is a power of S = I + A, and the first column is the older step. */
export const GPVAR_FILTER = [
  [5, 2],
  [-4, 6],
  [-1, 0],
];
const NOISE = 0.4;
const BLOCKS = 5;
const BLOCK_EDGES = [
  [0, 1],
  [1, 2],
  [3, 4],
  [1, 3],
  [2, 4],
  [4, 5],
  [0, 3],
  [1, 4],
  [3, 5],
];
/** A block is a triangle of six nodes. */
const BLOCK_PLACES = [
  [0, 0],
  [1, 0],
  [2, 0],
  [0.5, 0.87],
  [1.5, 0.87],
  [1, 1.73],
];

const blocks = Array.from({ length: BLOCKS }, (_, block) => block);
const NODES = 6 * BLOCKS;
const EDGES = blocks.flatMap((block) =>
  [...BLOCK_EDGES, ...(block > 0 ? [[-1, 0]] : [])].map((ends) => ends.map((end) => 6 * block + end)),
);

/** Σ_l S^l (Θ_l0 x_{t−2} + Θ_l1 x_{t−1}) */
export function gpvarDrive(older: readonly number[], newer: readonly number[]): number[] {
  return GPVAR_FILTER.reduceRight(
    (higher, [a, b]) => {
      const next = higher.map((own, node) => own + a * older[node] + b * newer[node]);
      for (const [i, j] of EDGES) [next[i], next[j]] = [next[i] + higher[j], next[j] + higher[i]];
      return next;
    },
    older.map(() => 0),
  );
}

/** One empty row at the end asks for a horizon of one step. The edges are the truth, to score against. */
export function gpvar(steps: number, seed = 1): CatalogData['files'] {
  const normal = randomNormal.source(randomLcg(seed))();
  const rows = [0, 1].map(() => Array.from({ length: NODES }, normal));
  while (rows.length < steps)
    rows.push(
      gpvarDrive(rows[rows.length - 2], rows[rows.length - 1]).map(
        (drive) => Math.tanh(drive) + NOISE * normal(),
      ),
    );
  const names = rows[0].map((_, node) => `n${node}`);
  const places = blocks.flatMap((block) =>
    BLOCK_PLACES.map(([x, y], k) => [names[6 * block + k], x + 2 * block, y + 1.9 * (block % 2)]),
  );
  return {
    series: csvFile(
      'gpvar.csv',
      ['time', ...names],
      [
        ...rows.map((row, step) => [step, ...row.map((value) => value.toFixed(4))]),
        [steps, ...names.map(() => '')],
      ],
    ),
    edges: csvFile(
      'true-graph.csv',
      ['source', 'target'],
      EDGES.map((ends) => ends.map((end) => names[end])),
    ),
    sites: csvFile('nodes.csv', ['id', 'x', 'y'], places),
  };
}
