// One piece of work for each family of kernels. Together they use every shader, at sizes that leave ragged tails.
import {
  add,
  concat,
  div,
  exp,
  full,
  grad,
  log,
  matmul,
  max,
  mul,
  normal,
  randomKey,
  scan,
  sin,
  sizeOf,
  square,
  sum,
  tanh,
  tensor,
  transpose,
  zeros,
  type Shape,
  type Tensor,
  type Tree,
  type Tunable,
} from '../../engine';
import { squaredDistances } from '../dense/distances';
import { cholesky, lq, lu, triangularSolve } from '../dense/factorisations';
import { eye } from '../dense/matrices';
import { prefixSum, resample, sumInto, take } from '../dense/selection';
import { kalmanFilter, kalmanSmoother } from '../kalman/kalman';
import { logDet } from '../logdet/logdet';
import { dgmrfLayer } from '../message-passing/dgmrf-layer';
import { SparsePattern } from '../message-passing/pattern';
import { segmentSoftmax } from '../message-passing/segments';
import { entryProducts, sparseProduct } from '../message-passing/sparse';
import { geometricSteps, localFlow } from '../particle-flow/flow';
import { RowFunction } from '../rows/row-function';

export interface Family {
  title: string;
  /** Each variant of this is tried on the work. */
  tunable?: Tunable;
  /** At a scale of 4, about 16 times the work at 1. */
  work: (scale: number) => Tree;
}

/** Values in [−1, 1] with no pattern that a wrong index could match. */
function scattered(...shape: Shape): Tensor {
  return tensor(
    new Float64Array(sizeOf(shape)).map((_, i) => Math.sin(i * i * 0.37 + shape.length + i)),
    shape,
  );
}

/** Most rows are short, some are empty, and a few are hubs. */
function unevenPattern(size: number): SparsePattern {
  const rowStart = new Uint32Array(size + 1);
  for (let i = 0; i < size; i++) rowStart[i + 1] = rowStart[i] + (i % 251 === 1 ? 300 : i % 19);
  return new SparsePattern(
    rowStart,
    new Uint32Array(rowStart[size]).map((_, entry) => (entry * 7919) % size),
    size,
  );
}

function messagePassing(scale: number): Tree {
  const pattern = unevenPattern(509 * scale ** 2);
  const [{ rows }, entries] = [pattern, pattern.column.length];
  const [x, scales] = [scattered(rows, 10), scattered(rows, 1)];
  return [
    dgmrfLayer({ pattern, values: scattered(entries) }, x, { own: scales, target: 0.5, source: scales }, 1),
    sparseProduct({ pattern, values: scattered(entries, 2) }, scattered(rows, 34)),
    segmentSoftmax(pattern, entryProducts(pattern, x, x)),
  ];
}

function factorisations(scale: number): Tree {
  const a = add(scattered(9 * scale ** 2, 5, 5), mul(eye(5), 6));
  const lower = cholesky(matmul(a, transpose(a)));
  return [triangularSolve(lower, a), lq(a), lu(a), squaredDistances(a, a)];
}

/** Whole weights, and positions between their sums, so that no rounding can change a pick. */
function resampling(scale: number): Tree {
  const count = 150 * scale;
  const weights = tensor(new Float64Array(count).map((_, i) => i % 3));
  const picks = resample(weights, tensor(new Float64Array(count).map((_, i) => (i + 0.5) / count)));
  const x = scattered(count, 3);
  return [prefixSum(weights, { reverse: true }), take(x, picks), sumInto(x, picks, count)];
}

function kalman(scale: number): Tree {
  const shape = [5 * scale ** 2, 20, 2, 1];
  const mask = tensor(
    new Float64Array(sizeOf(shape)).map((_, i) => Number(i % 7 > 0)),
    shape,
  );
  const readings = { y: scattered(...shape), mask };
  const model = {
    A: mul(scattered(3, 3), 0.4),
    b: scattered(3, 1),
    Q: eye(3),
    H: scattered(2, 3),
    d: scattered(2, 1),
    R: eye(2),
    m1: zeros([3, 1]),
    P1: eye(3),
  };
  const filtered = kalmanFilter(model, readings);
  const slope = grad((A: Tensor) => sum(kalmanFilter({ ...model, A }, readings).logLikelihood));
  return [filtered.logLikelihood, kalmanSmoother(model, readings, filtered), slope(model.A)];
}

function particleFlow(scale: number): Tree {
  const h = new RowFunction(2, 0, ([a, b]) => [add(sin(a), b), mul(a, b)]);
  const [given, points] = [zeros([0]), scattered(33 * scale ** 2, 2)];
  const problem = { h, given, mu: scattered(2), P: eye(2), z: scattered(2), R: eye(2), mask: full([2], 1) };
  const flowed = localFlow(
    { ...problem, stepSizes: geometricSteps(10, 1.2) },
    points,
    scattered(points.shape[0], 1, 2),
  );
  return [flowed.particles, flowed.logDet, h.apply(points, given)];
}

/** A family uses only the variants that those before it have settled. */
export const FAMILIES: readonly Family[] = [
  {
    title: 'Elementwise arithmetic',
    tunable: 'threads',
    work: (scale) => {
      const [x, y] = [scattered(131 * scale, 127 * scale), scattered(127 * scale, 131 * scale)];
      return div(tanh(add(x, transpose(y))), add(exp(scattered(127 * scale)), log(add(square(x), 1))));
    },
  },
  {
    title: 'Reductions',
    tunable: 'reduction',
    work: (scale) => {
      const x = scattered(2, 8501 * scale ** 2, 3);
      return [sum(x, 1), max(x, 1)];
    },
  },
  {
    title: 'Matrix products',
    tunable: 'matmul',
    work: (scale) => matmul(scattered(2, 67 * scale, 53 * scale), scattered(53 * scale, 45 * scale)),
  },
  { title: 'Message passing', tunable: 'sparse', work: messagePassing },
  {
    title: 'Loops, copies and random draws',
    work: (scale) =>
      scan(
        (carry: Tensor, row: Tensor) => ({
          carry: add(mul(carry, 0.5), row),
          output: concat([carry, row], 1),
        }),
        zeros([33 * scale ** 2, 3]),
        normal(randomKey(0), [9, 33 * scale ** 2, 3]),
      ),
  },
  { title: 'Factorisations and distances', work: factorisations },
  { title: 'Prefix sums and resampling', work: resampling },
  {
    title: 'Log-determinant',
    work: (scale) => {
      const nodes = Array.from({ length: 333 * scale ** 2 }, (_, i) => Math.cos(i));
      const spectrum = { nodes, weights: nodes.map(() => 1), coefficients: [0, 3, -20, 10] };
      return logDet(spectrum, mul(scattered(7), 0.9));
    },
  },
  { title: 'Kalman filter, smoother and gradient', work: kalman },
  { title: 'Particle flow', work: particleFlow },
];
