import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as engine from '..';
import { compile, evaluate, exp, mul, sizeOf, sum, tensor, transpose, wasmBackend, zeros } from '..';
import { randomValues } from '../../../test/numeric';
import { workOf } from './plan';

const backend = wasmBackend('float64');

const places = ([length, ...rest]) =>
  length === undefined
    ? [[]]
    : Array.from({ length }).flatMap((_, i) => places(rest).map((tail) => [i, ...tail]));
const flat = (place, shape) => place.reduce((total, index, axis) => total * shape[axis] + index, 0);

/** Each gives the op's result, and where each of its entries lies in the operand. */
const MOVES = [
  (x, pick) => {
    const order = x.shape.map((_, axis) => (axis + pick) % x.shape.length);
    return [
      engine.permuteAxes(x, order),
      (p) =>
        flat(
          order.map((_, axis) => p[order.indexOf(axis)]),
          x.shape,
        ),
    ];
  },
  (x, pick) => {
    const axis = pick % x.shape.length;
    const start = Math.min(pick % 2, x.shape[axis] - 1);
    const end = Math.max(start + 1, x.shape[axis] - (pick % 3));
    return [engine.slice(x, start, end, axis), (p) => flat(p.with(axis, p[axis] + start), x.shape)];
  },
  (x) => [engine.broadcastTo(x, [2, ...x.shape]), (p) => flat(p.slice(1), x.shape)],
  (x, pick) => {
    const shape = [x.shape.toReversed(), x.shape.toSpliced(1, 0, 1), [x.size], [1, x.size]][pick % 4];
    return [engine.reshape(x, shape), (p) => flat(p, shape)];
  },
  (x) => [mul(engine.stopGradient(x), 1), (p) => flat(p, x.shape)],
];

test('any chain of views reads the entries that its steps name, one by one', async () => {
  const steps = fc.array(fc.tuple(fc.nat(MOVES.length - 1), fc.nat(11)), { minLength: 2, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(steps, async (chain) => {
      let expected = Array.from({ length: sizeOf([3, 4, 2]) }, (_, i) => i);
      let x = tensor(expected, [3, 4, 2]);
      for (const [move, pick] of chain) {
        const [[next, source], before] = [MOVES[move](x, pick), expected];
        [x, expected] = [next, places(next.shape).map((place) => before[source(place)])];
      }
      const [stored, fused] = await evaluate(backend, [x, engine.neg(engine.neg(x))]);
      expect([[...stored], [...fused]]).toEqual([expected, expected]);
    }),
    { numRuns: 200 },
  );
});

async function stepsOf(f) {
  using program = await compile(backend, zeros([5, 6]), (x) => ({ state: x, output: f(x) }));
  return workOf(program.plan.steps).length;
}

test('what is traced twice is computed once', async () => {
  const total = (x) => sum(exp(x), 1);
  const once = await stepsOf((x) => engine.square(total(x)));
  expect(await stepsOf((x) => mul(total(x), total(x)))).toBe(once);
});

test('a transpose that is undone costs nothing', async () => {
  expect(await stepsOf((x) => sum(transpose(transpose(x)), 1))).toBe(await stepsOf((x) => sum(x, 1)));
});

test('sums along different axes of a square, and zeros of either sign, stay apart', async () => {
  const x = tensor([1, 2, 3, 4], [2, 2]);
  const values = await evaluate(backend, [sum(x, 0), sum(x, 1), engine.div(1, 0), engine.div(1, -0)]);
  expect(values.map((value) => [...value])).toEqual([[4, 6], [3, 7], [Infinity], [-Infinity]]);
});

test.each([backend, wasmBackend()])(
  'a sum of products takes one step, and has the bits of two, in $precision',
  async (cpu) => {
    const lengths = fc.oneof(fc.integer({ min: 2, max: 20 }), fc.integer({ min: 250, max: 800 }));
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 9 }), lengths, async (rows, length) => {
        const [a, b] = [1, 2].map((seed) => tensor(randomValues(rows * length, seed), [rows, length]));
        const stored = tensor(await evaluate(cpu, mul(a, b)), a.shape);
        const [together, apart] = await evaluate(cpu, [sum(mul(a, b), 1), sum(stored, 1)]);
        expect(together).toEqual(apart);
      }),
    );
    expect(await stepsOf((x) => sum(mul(x, x), 1))).toBe(await stepsOf((x) => sum(x, 1)));
  },
);
