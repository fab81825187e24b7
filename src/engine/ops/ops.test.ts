import { describe, expect, test } from 'vitest';
import * as engine from '..';
import { backends, float64 } from '../../../test/backends';
import { expectClose, expectGradients, randomArray, toTensor } from '../../../test/numeric';
import * as elementwise from './elementwise';
import * as layout from './layout';

// References work on plain arrays, one entry at a time.
const range = (n) => [...Array(n).keys()];
const positions = (shape) =>
  shape.reduce((all, length) => all.flatMap((at) => range(length).map((i) => [...at, i])), [[]]);
const build = (shape, entry) => ({ shape, data: positions(shape).map(entry) });
/** Reads with broadcasting. */
const at = ({ shape, data }, position) =>
  data[
    shape.reduce(
      (index, length, axis) => index * length + (length === 1 ? 0 : position.at(axis - shape.length)),
      0,
    )
  ];
const total = (values) => values.reduce((a, b) => a + b, 0);

const UNARY_SHAPES = [[[0]], [[1]], [[3, 7]]];
const BINARY_SHAPES = [
  [[0, 3], [3], [0, 3]],
  [[1], [], [1]],
  [
    [3, 7],
    [3, 1],
    [3, 7],
  ],
  [
    [2, 1, 3],
    [5, 1],
    [2, 5, 3],
  ],
];

const unary = (name, f, domain = [-3, 3]) => ({
  name,
  domain,
  cases: UNARY_SHAPES.map((shapes) => ({
    shapes,
    op: engine[name],
    reference: (x) => build(x.shape, (p) => f(at(x, p))),
  })),
});
const binary = (name, f, domain = [-2, 2]) => ({
  name,
  domain,
  cases: BINARY_SHAPES.map(([first, second, shape]) => ({
    shapes: [first, second],
    op: engine[name],
    reference: (a, b) => build(shape, (p) => f(at(a, p), at(b, p))),
  })),
});
const general = (name, shapeSets, op, reference) => ({
  name,
  domain: [-1, 1],
  cases: shapeSets.map((shapes) => ({ shapes, op, reference })),
});
const reduction = (name, f, shapeSets) =>
  general(
    name,
    shapeSets,
    (x) => engine[name](x, 1),
    (x) => build([x.shape[0], x.shape[2]], ([i, k]) => f(range(x.shape[1]).map((j) => at(x, [i, j, k])))),
  );

const BLOCKS = [[[0, 2, 3]], [[1, 1, 1]], [[3, 5, 7]], [[2, 37, 1]]];
const MATRICES = [[[0, 3]], [[1, 1]], [[5, 7]]];

const OPS = [
  unary('neg', (x) => -x),
  unary('abs', Math.abs),
  unary('floor', Math.floor),
  unary('square', (x) => x * x),
  unary('sqrt', Math.sqrt, [0.2, 9]),
  unary('exp', Math.exp, [-3, 1]),
  unary('expm1', Math.expm1, [-1, 1]),
  unary('log', Math.log, [0.3, 9]),
  unary('log1p', Math.log1p, [-0.6, 1]),
  unary('tanh', Math.tanh),
  unary('sigmoid', (x) => 1 / (1 + Math.exp(-x))),
  unary('softplus', (x) => Math.log(1 + Math.exp(x))),
  unary('sin', Math.sin, [-20, 20]),
  unary('cos', Math.cos, [-20, 20]),
  unary('atan', Math.atan, [-9, 9]),
  unary('identity', (x) => x),
  binary('add', (a, b) => a + b),
  binary('addAll', (a, b) => a + b),
  binary('sub', (a, b) => a - b),
  binary('mul', (a, b) => a * b),
  binary('div', (a, b) => a / b, [0.7, 2]),
  binary('less', (a, b) => Number(a < b)),
  binary('maximum', Math.max),
  binary('minimum', Math.min),
  general(
    'equal',
    MATRICES,
    (x) => engine.equal(engine.floor(x), 0),
    (x) => build(x.shape, (p) => Number(at(x, p) >= 0)),
  ),
  general(
    'where',
    MATRICES,
    (x) => engine.where(engine.less(x, 0), engine.square(x), x),
    (x) => build(x.shape, (p) => (at(x, p) < 0 ? at(x, p) ** 2 : at(x, p))),
  ),
  reduction('sum', total, [...BLOCKS, [[2, 0, 3]]]),
  reduction('mean', (values) => total(values) / values.length, BLOCKS),
  reduction('max', (values) => Math.max(...values), BLOCKS),
  general(
    'sumTo',
    BLOCKS,
    (x) => engine.sumTo(x, [x.shape[1], 1]),
    (x) =>
      build([x.shape[1], 1], ([j]) =>
        total(
          positions(x.shape)
            .filter((p) => p[1] === j)
            .map((p) => at(x, p)),
        ),
      ),
  ),
  general(
    'reshape',
    BLOCKS,
    (x) => engine.reshape(x, [x.size]),
    (x) => ({ shape: [x.data.length], data: x.data }),
  ),
  general(
    'broadcastTo',
    MATRICES,
    (x) => engine.broadcastTo(x, [3, ...x.shape]),
    (x) => build([3, ...x.shape], (p) => at(x, p)),
  ),
  general('transpose', MATRICES, engine.transpose, (x) =>
    build(x.shape.toReversed(), (p) => at(x, p.toReversed())),
  ),
  general(
    'permuteAxes',
    BLOCKS,
    (x) => engine.permuteAxes(x, [2, 0, 1]),
    (x) => build([x.shape[2], x.shape[0], x.shape[1]], ([k, i, j]) => at(x, [i, j, k])),
  ),
  general(
    'slice',
    BLOCKS,
    (x) => engine.slice(x, 1, x.shape[1], 1),
    (x) => build(x.shape.with(1, x.shape[1] - 1), ([i, j, k]) => at(x, [i, j + 1, k])),
  ),
  general(
    'unstack',
    [[[1, 0]], [[1, 1]], [[3, 5]]],
    (x) => engine.unstack(x).at(-1),
    (x) => build([x.shape[1]], ([j]) => at(x, [x.shape[0] - 1, j])),
  ),
  general(
    'stack',
    [
      [[0], [0]],
      [[], []],
      [[5], [5]],
    ],
    (a, b) => engine.stack([a, b]),
    (a, b) => ({ shape: [2, ...a.shape], data: [...a.data, ...b.data] }),
  ),
  general(
    'concat',
    [
      [
        [2, 0],
        [2, 3],
      ],
      [
        [1, 1],
        [1, 1],
      ],
      [
        [3, 5],
        [3, 2],
      ],
    ],
    (a, b) => engine.concat([a, b], -1),
    (a, b) =>
      build([a.shape[0], a.shape[1] + b.shape[1]], ([i, j]) =>
        j < a.shape[1] ? at(a, [i, j]) : at(b, [i, j - a.shape[1]]),
      ),
  ),
  general(
    'matmul',
    [
      [
        [0, 2],
        [2, 3],
      ],
      [
        [2, 0],
        [0, 5],
      ],
      [
        [1, 1],
        [1, 1],
      ],
      [
        [5, 3],
        [3, 9],
      ],
      [
        [2, 3, 5],
        [5, 1],
      ],
      [
        [2, 1, 3, 2],
        [1, 1, 2, 3],
      ],
    ],
    engine.matmul,
    (a, b) =>
      build(a.shape.with(-1, b.shape.at(-1)), (p) =>
        total(range(a.shape.at(-1)).map((k) => at(a, p.with(-1, k)) * at(b, p.with(-2, k)))),
      ),
  ),
  general(
    'scan',
    MATRICES,
    (x) =>
      engine.scan(
        (running, row) => ({
          carry: engine.add(engine.mul(running, row), 1),
          output: engine.mul(running, row),
        }),
        engine.full([x.shape[1]], 1),
        x,
      ).outputs,
    (x) =>
      build(
        x.shape,
        ([t, j]) => range(t).reduce((running, s) => running * at(x, [s, j]) + 1, 1) * at(x, [t, j]),
      ),
  ),
];

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test.each(OPS)('$name has the right value, gradient and second gradient', async ({ cases, domain }) => {
    for (const { shapes, op, reference } of cases) {
      const arrays = shapes.map((shape, i) => randomArray(shape, i, ...domain));
      const result = op(...arrays.map(toTensor));
      const expected = reference(...arrays);
      expect(result.shape).toEqual(expected.shape);
      expectClose(await engine.evaluate(backend, result), expected.data, tolerance);
      await expectGradients(backend, (inputs) => op(...inputs), arrays, tolerance);
    }
  });

  test('stopGradient keeps the value and drops the slope', async () => {
    const { value, gradient } = engine.valueAndGrad((x) => engine.mul(x, engine.stopGradient(x)))(
      engine.tensor([3], []),
    );
    expectClose(await engine.evaluate(backend, engine.stack([value, gradient])), [9, 3], 0);
  });

  test.each([
    ['log1p', Math.log1p, [1e-20, -1e-9, 1e-4, -0.999, 1e30]],
    ['expm1', Math.expm1, [1e-20, -1e-9, 1e-4, -200]],
    ['tanh', Math.tanh, [1e-20, -1e-5, 50, -500]],
    ['softplus', (x) => (x > 40 ? x : Math.log1p(Math.exp(x))), [-30, 500]],
    ['sigmoid', (x) => 1 / (1 + Math.exp(-x)), [-30, 500]],
    ['log', Math.log, [1e-30, 1e30]],
  ])('%s keeps its relative accuracy at the extremes', async (name, reference, points) => {
    const x = points.map(Math.fround);
    const y = await engine.evaluate(backend, engine[name](engine.tensor(x)));
    expectClose(
      x.map((value, i) => y[i] / reference(value)),
      x.map(() => 1),
      tolerance,
    );
  });

  test('a sum of a million terms does not drift', async () => {
    const terms = engine.tensor(new Float32Array(1_000_003).fill(0.1));
    expectClose(await engine.evaluate(backend, engine.sum(terms)), 1_000_003 * Math.fround(0.1), tolerance);
  });
});

test('the table covers every elementwise and layout op', () => {
  const covered = new Set([...OPS.map((op) => op.name), 'stopGradient']);
  expect(Object.keys({ ...elementwise, ...layout }).filter((name) => !covered.has(name))).toEqual([]);
});

test('on wasm, a value outside a domain is not hidden', async () => {
  const x = engine.tensor([-1, 0, Infinity, NaN, 1000, -1000]);
  const [logs, exponentials] = await engine.evaluate(float64, [engine.log(x), engine.exp(x)]);
  expect([...logs.subarray(0, 4)]).toEqual([NaN, -Infinity, Infinity, NaN]);
  expect([...exponentials.subarray(2)]).toEqual([Infinity, NaN, Infinity, 0]);
});

test('a shape error quotes the shapes', () => {
  expect(() => engine.add(engine.zeros([2, 3]), engine.zeros([4]))).toThrow('[2, 3] with [4]');
  expect(() => engine.matmul(engine.zeros([2, 3]), engine.zeros([2, 3]))).toThrow('[2, 3] by [2, 3]');
});

test.each([
  [70, 300, 12],
  [65, 129, 7],
  [3, 257, 4],
  [6, 520, 3],
  [66, 260, 136],
])(
  'a product of %i by %i by %i, which is cut into blocks, is the plain triple loop',
  async (rows, depth, columns) => {
    const [a, b] = [randomArray([rows, depth], 1), randomArray([depth, columns], 2)];
    const expected = build([rows, columns], ([i, j]) =>
      total(range(depth).map((k) => at(a, [i, k]) * at(b, [k, j]))),
    );
    for (const { backend, tolerance } of backends)
      expectClose(
        await engine.evaluate(backend, engine.matmul(toTensor(a), toTensor(b))),
        expected.data,
        tolerance,
      );
  },
);
