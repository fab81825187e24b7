// Summaries of a cloud of points: its centres, its spread and its principal directions.
import { medianOf } from '../data/statistics';
import { range } from '../data/vectors';
import {
  div,
  evaluate,
  iterate,
  matmul,
  mean,
  normal,
  randomKey,
  sub,
  Tensor,
  tensor,
  transpose,
  wasmBackend,
  type HostRandom,
} from '../engine';
import { lq, sparseProduct, sparseTranspose, type SparseMatrix } from '../kernels';

const LLOYD_ROUNDS = 10;
const MOST_CLUSTERED = 3000;
const PAIRS_MEASURED = 2000;
const POWER_ROUNDS = 20;

/** Row-major, [count, depth]. */
export interface Points {
  count: number;
  depth: number;
  values: Float64Array;
}

export const tensorOf = ({ values, count, depth }: Points): Tensor => tensor(values, [count, depth]);

/** Computed on `wasm`, so that both back ends start from the same numbers. */
export async function pointsFrom(x: Tensor): Promise<Points> {
  return { count: x.shape[0], depth: x.shape[1], values: await evaluate(wasmBackend('float32'), x) };
}

const rowOf = ({ values, depth }: Points, i: number): Float64Array =>
  values.subarray(i * depth, (i + 1) * depth);

const totalOf = (values: Float64Array): number => values.reduce((total, value) => total + value);

function squaredDistance(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let d = 0; d < a.length; d++) total += (a[d] - b[d]) * (a[d] - b[d]);
  return total;
}

/** Between random points that differ; 1 if none do. */
export function medianDistance(points: Points, random: HostRandom): number {
  const pick = (): Float64Array => rowOf(points, Math.floor(random.uniform(0, points.count)));
  const squares = Array.from({ length: PAIRS_MEASURED }, () => squaredDistance(pick(), pick()));
  const apart = squares.filter((square) => square > 1e-12);
  return apart.length > 0 ? Math.sqrt(medianOf(apart)) : 1;
}

/** Lloyd's algorithm from the k-means++ start (Arthur and Vassilvitskii, 2007). A large cloud is thinned first. */
export function kMeans(points: Points, count: number, random: HostRandom): Points {
  const { depth } = points;
  const rows = random
    .shuffled(range(points.count))
    .slice(0, Math.max(MOST_CLUSTERED, count))
    .map((i) => rowOf(points, i));
  const result = { count, depth, values: new Float64Array(count * depth) };
  const centres = Array.from({ length: count }, (_, k) => rowOf(result, k));
  const [nearest, owner] = [new Float64Array(rows.length).fill(Infinity), new Uint32Array(rows.length)];
  const claim = (centre: Float64Array, k: number): void =>
    rows.forEach((row, i) => {
      const distance = squaredDistance(row, centre);
      if (distance < nearest[i]) [nearest[i], owner[i]] = [distance, k];
    });

  centres.forEach((centre, k) => {
    let left = k === 0 ? 0 : random.uniform(0, totalOf(nearest));
    const drawn = nearest.findIndex((distance) => (left -= distance) < 0);
    centre.set(rows[Math.max(0, drawn)]);
    claim(centre, k);
  });
  for (let round = 0; round < LLOYD_ROUNDS; round++) {
    const members = new Uint32Array(count);
    rows.forEach((row, i) => {
      const [centre, seen] = [centres[owner[i]], ++members[owner[i]]];
      for (let d = 0; d < depth; d++) centre[d] += (row[d] - centre[d]) / seen;
    });
    nearest.fill(Infinity);
    centres.forEach(claim);
  }
  return result;
}

/**
 * The leading principal directions of the rows of x, as [columns, count], by orthogonal iteration.
 * Products are centred, and not x itself, so a sparse matrix stays sparse.
 */
export function principalDirections(x: Tensor | SparseMatrix, count: number): Tensor {
  const [rows, columns] = x instanceof Tensor ? x.shape : [x.pattern.rows, x.pattern.columns];
  const scatterTimes = (directions: Tensor): Tensor => {
    const scores = x instanceof Tensor ? matmul(x, directions) : sparseProduct(x, directions);
    const centred = div(sub(scores, mean(scores, 0)), rows);
    return x instanceof Tensor ? matmul(transpose(x), centred) : sparseProduct(sparseTranspose(x), centred);
  };
  return iterate(
    POWER_ROUNDS,
    (directions) => transpose(lq(transpose(scatterTimes(directions))).Q),
    normal(randomKey(0, 'principal directions'), [columns, count]),
  );
}
