// Searches all pairs of nodes, a tile of rows at a time, so that no N × N matrix is kept.
import {
  add,
  compile,
  max,
  minimum,
  reshape,
  transpose,
  zeros,
  type Backend,
  type Tensor,
} from '../../engine';
import { arange, squaredDistances, take } from '../../kernels';

const NUMBERS_PER_TILE = 1 << 18;

/** The distances from the nodes `rows` to every node, as [rows, nodes]. */
export type Distances = (rows: Tensor) => Tensor;

/** Both arrays are [nodes, count], with each node's nearest first. */
export interface Nearest {
  count: number;
  node: Uint32Array;
  distance: Float64Array;
}

/** |z_i − z_j|², for z [nodes, depth]. */
export function squaredDistancesOf(z: Tensor): Distances {
  const [size, depth] = z.shape;
  const columns = reshape(transpose(z), [1, depth, size]);
  return (rows) =>
    reshape(squaredDistances(reshape(take(z, rows), [1, rows.size, depth]), columns), [rows.size, size]);
}

/** The last tile is filled up with the last node. */
export async function* tilesOf(
  backend: Backend,
  size: number,
  distances: Distances,
): AsyncGenerator<{ first: number; end: number; values: Float64Array }> {
  const height = Math.min(size, Math.ceil(NUMBERS_PER_TILE / size));
  using program = await compile(backend, zeros([]), (first) => ({
    state: add(first, height),
    output: distances(minimum(add(arange(height), first), size - 1)),
  }));
  for (let first = 0; first < size; first += height) {
    await program.run();
    yield { first, end: Math.min(size, first + height), values: await program.output() };
  }
}

export async function largestDistance(backend: Backend, size: number, distances: Distances): Promise<number> {
  let largest = -Infinity;
  for await (const { values } of tilesOf(backend, size, (rows) => max(distances(rows))))
    largest = Math.max(largest, values[0]);
  return largest;
}

/** The `wanted` nearest others of each node, or all of them. Ties go to the nodes that follow it, so that they make no hub. */
export async function nearestNodes(
  backend: Backend,
  size: number,
  distances: Distances,
  wanted: number,
): Promise<Nearest> {
  const count = Math.min(wanted, size - 1);
  const node = new Uint32Array(size * count);
  const distance = new Float64Array(size * count).fill(Infinity);
  const keepNearest = (i: number, row: Float64Array): void => {
    const [start, last] = [i * count, (i + 1) * count - 1];
    for (let ahead = 1; ahead < size; ahead++) {
      const j = i + ahead < size ? i + ahead : i + ahead - size;
      if (row[j] >= distance[last]) continue;
      let at = last;
      for (; at > start && distance[at - 1] > row[j]; at--) {
        distance[at] = distance[at - 1];
        node[at] = node[at - 1];
      }
      distance[at] = row[j];
      node[at] = j;
    }
  };
  for await (const { first, end, values } of tilesOf(backend, size, distances))
    for (let i = first; i < end; i++) keepNearest(i, values.subarray((i - first) * size));
  return { count, node, distance };
}
