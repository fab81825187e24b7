// Clusters points with a mixture of Gaussians of full covariance, fitted by expectation-maximisation from k-means++ seeds.
import {
  add,
  compile,
  div,
  exp,
  log,
  matmul,
  mul,
  reshape,
  square,
  sub,
  sum,
  tensor,
  transpose,
  type Backend,
  type HostRandom,
  type Tensor,
} from '../engine';
import { asColumns, asRows, cholesky, choleskyLogDet, eye, triangularSolve } from '../kernels';
import { momentsOf } from '../data/statistics';
import { logSumExp } from './weights';

const ROUNDS = 30;
/** This share of the points' variance is added to each covariance, so that a cluster of a few points has a density. */
const RIDGE = 1e-3;
const LEAST_COUNT = 1e-6;

/** The nearest of `count` seeds for each point. A seed is drawn by its squared distance from the earlier ones. */
function seededClusters(points: Float64Array, depth: number, count: number, random: HostRandom): Uint32Array {
  const size = points.length / depth;
  const [cluster, distance] = [new Uint32Array(size), new Float64Array(size).fill(Infinity)];
  for (let [c, seed] = [0, Math.floor(random.uniform(0, size))]; c < count && seed >= 0; c++) {
    for (let i = 0; i < size; i++) {
      let own = 0;
      for (let k = 0; k < depth; k++) own += (points[i * depth + k] - points[seed * depth + k]) ** 2;
      if (own < distance[i]) [cluster[i], distance[i]] = [c, own];
    }
    let left = random.uniform() * distance.reduce((total, own) => total + own);
    seed = distance.findIndex((own) => (left -= own) < 0);
  }
  return cluster;
}

/** One round. x is [depth, points], and the responsibilities are [clusters, points]. */
export function nextResponsibilities(x: Tensor, responsibilities: Tensor, ridge: number): Tensor {
  const [clusters] = responsibilities.shape;
  const counts = add(sum(responsibilities, 1, { keepAxis: true }), LEAST_COUNT);
  const shares = div(responsibilities, counts);
  const centred = sub(x, asColumns(matmul(shares, transpose(x))));
  const identity = eye(x.shape[0]);
  const L = cholesky(add(matmul(mul(centred, asRows(shares)), transpose(centred)), mul(identity, ridge)));
  const distances = sum(square(matmul(triangularSolve(L, identity), centred)), 1);
  const logJoint = sub(log(counts), mul(add(distances, reshape(choleskyLogDet(L), [clusters, 1])), 0.5));
  return exp(sub(logJoint, logSumExp(logJoint, 0)));
}

/** For points [size, depth], the likeliest component of each, from 0. */
export async function mixtureClusters(
  backend: Backend,
  points: Float64Array,
  { depth, count }: { depth: number; count: number },
  random: HostRandom,
): Promise<Uint32Array> {
  const size = points.length / depth;
  const seeded = seededClusters(points, depth, count, random);
  const start = new Float64Array(count * size);
  seeded.forEach((c, i) => (start[c * size + i] = 1));
  const scale = momentsOf(points).sd || 1;
  const x = transpose(
    tensor(
      points.map((value) => value / scale),
      [size, depth],
    ),
  );
  using program = await compile(backend, tensor(start, [count, size]), (responsibilities) => ({
    state: nextResponsibilities(x, responsibilities, RIDGE),
  }));
  await program.run(ROUNDS);
  const found = await program.read((responsibilities) => responsibilities);
  return seeded.map((_, i) => {
    let best = 0;
    for (let c = 1; c < count; c++) if (found[c * size + i] > found[best * size + i]) best = c;
    return best;
  });
}
