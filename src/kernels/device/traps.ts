// Inputs on which a GPU's own arithmetic is known to go wrong, put through the ops that guard against that.
import {
  add,
  atan,
  broadcastTo,
  concat,
  cos,
  div,
  exp,
  expm1,
  indices,
  log1p,
  max,
  mul,
  sigmoid,
  sin,
  softplus,
  sqrt,
  sub,
  sum,
  tanh,
  tensor,
  uniform,
  where,
  zeros,
  type Tensor,
} from '../../engine';
import { threefryWords } from '../../engine/host-random';
import { cholesky } from '../dense/factorisations';
import { diagonalOf } from '../dense/matrices';
import { SparsePattern } from '../message-passing/pattern';
import { sparseProduct } from '../message-passing/sparse';

export interface Trap {
  title: string;
  compute: () => Tensor;
  expected: number[];
  /** Each value may be off by `relative` of itself, plus `absolute`. Without either, it must be exact. */
  relative?: number;
  absolute?: number;
}

function along(
  points: number[],
  ...pairs: [(x: Tensor) => Tensor, (x: number) => number][]
): Pick<Trap, 'compute' | 'expected'> {
  return {
    compute: () => concat(pairs.map(([op]) => op(tensor(points)))),
    expected: pairs.flatMap(([, exact]) => points.map((x) => exact(Math.fround(x)))),
  };
}

const PAST_THE_FOLD = 65535 * 64 + 129;
const WORDS = [2 ** 24 + 1, 0x7fc00001, 0xffffffff, 1];
const KEY: [number, number] = [0xdeadbeef, 7];
const DRAWS = [0, 1].flatMap((half) =>
  Array.from({ length: 64 }, (_, i) => threefryWords(KEY, [i, 0])[half]),
);

export const TRAPS: readonly Trap[] = [
  { title: 'tanh far from 0', ...along([-100, -44, 9, 44, 50, 100], [tanh, Math.tanh]), absolute: 1e-5 },
  {
    title: 'Sigmoid and softplus where exp overflows',
    ...along(
      [-1e4, -100, 0, 100, 1e4],
      [sigmoid, (x) => 1 / (1 + Math.exp(-x))],
      [softplus, (x) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)))],
    ),
    relative: 1e-5,
    absolute: 1e-30,
  },
  {
    title: 'log(1 + x) and exp(x) − 1 for tiny x',
    ...along([-1e-3, -1e-7, 1e-20, 1e-7, 1e-3], [log1p, Math.log1p], [expm1, Math.expm1]),
    relative: 1e-5,
  },
  {
    title: 'sin, cos and atan, also beyond π',
    ...along([-40, -3, 0.001, 1, 3, 4, 40], [sin, Math.sin], [cos, Math.cos], [atan, Math.atan]),
    absolute: 2e-5,
  },
  {
    title: 'Masked and huge logits',
    compute: () => {
      const logits = tensor([-1e30, 500, 499]);
      return exp(sub(logits, max(logits)));
    },
    expected: [0, 1, Math.exp(-1)],
    absolute: 1e-5,
  },
  {
    title: 'A division by 0 that is not chosen, and √0',
    compute: () => {
      const x = tensor([0, 4]);
      return add(where(x, div(1, x), 3), sqrt(x));
    },
    expected: [3, 2.25],
    relative: 1e-5,
  },
  {
    title: 'The largest and smallest constants',
    compute: () => concat([mul(tensor([1e-30]), 3e38), mul(tensor([1e30]), 1e-30)]),
    expected: [3e8, 1],
    relative: 1e-5,
  },
  {
    title: 'Indices past 2²⁴, and words that look like NaN',
    compute: () => concat([indices(WORDS), indices([0])]),
    expected: [...WORDS, 0],
  },
  {
    title: 'Uniform draws keep every bit',
    compute: () => uniform(indices(KEY), [DRAWS.length]),
    expected: DRAWS.map((word) => ((word >>> 9) + 0.5) / 2 ** 23),
  },
  {
    title: 'More than 65,535 workgroups',
    compute: () => sum(add(broadcastTo(tensor([0.5]), [PAST_THE_FOLD]), 0.5)),
    expected: [PAST_THE_FOLD],
  },
  {
    title: 'A long sum, without compensation',
    compute: () => sum(broadcastTo(tensor([0.1]), [300_000])),
    expected: [30_000],
    relative: 2e-5,
  },
  {
    title: 'Empty arrays and rows',
    compute: () => {
      const pattern = new SparsePattern(Uint32Array.of(0, 0, 1, 1), Uint32Array.of(0), 1);
      return concat([zeros([0, 1]), sparseProduct({ pattern, values: tensor([2]) }, tensor([3], [1, 1]))]);
    },
    expected: [0, 6, 0],
  },
  {
    title: 'A bad Cholesky pivot is flagged',
    compute: () => diagonalOf(cholesky(tensor([1, 2, 2, 1], [2, 2]))),
    expected: [1, -1],
    absolute: 1e-5,
  },
];
