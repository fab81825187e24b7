import { describe, expect, test } from 'vitest';
import {
  add,
  compile,
  evaluate,
  grad,
  iterate,
  iterateUntil,
  less,
  mul,
  normal,
  randomKey,
  scan,
  split,
  sum,
  tanh,
  tensor,
  unstack,
  zeros,
} from '..';
import { backends, float64 } from '../../../test/backends';
import { expectClose, expectGradients, randomArray } from '../../../test/numeric';
import { workOf } from '../plan/plan';

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('a reversed scan gives suffix sums in the order of the rows', async () => {
    const step = (total, x) => ({ carry: add(total, x), output: add(total, x) });
    const { carry, outputs } = await evaluate(
      backend,
      scan(step, zeros([]), tensor([1, 2, 3]), { reverse: true }),
    );
    expectClose(outputs, [6, 5, 3], 0);
    expectClose(carry, 6, 0);
  });

  test('a loop stops changing once it is done', async () => {
    const halve = (x) => ({ state: mul(x, 0.5), isDone: less(x, 3) });
    const results = await evaluate(
      backend,
      [9, 3].map((times) => iterateUntil(times, halve, tensor([40], []))),
    );
    expect(results.map(({ state, isDone }) => [state[0], isDone[0]])).toEqual([
      [1.25, 1],
      [5, 0],
    ]);
  });

  test('carries may trade places', async () => {
    const pair = iterate(10, ([a, b]) => [b, add(a, b)], [tensor([0]), tensor([1])]);
    expect((await evaluate(backend, pair)).map(([value]) => value)).toEqual([55, 89]);
  });

  test('gradients reach the first carry, the rows and captured values, through nested loops', async () => {
    const recurrent = ([start, rows, weight]) => {
      const { carry, outputs } = scan(
        (hidden, row) => {
          const next = iterate(2, (inner) => tanh(add(mul(inner, weight), row)), hidden);
          return { carry: next, output: sum(mul(next, start)) };
        },
        start,
        rows,
      );
      return [carry, outputs];
    };
    await expectGradients(
      backend,
      recurrent,
      [randomArray([3], 1), randomArray([4, 3], 2), randomArray([], 3)],
      tolerance,
    );
  });

  test('a key can be carried, and the gradient sees the same draws', async () => {
    const walk = (scale) =>
      iterate(
        5,
        ({ key, position }) => {
          const [next, draw] = split(key);
          return { key: next, position: add(position, mul(scale, normal(draw, []))) };
        },
        { key: randomKey(4), position: zeros([]) },
      ).position;
    const [position, slope] = await evaluate(backend, [walk(tensor([2], [])), grad(walk)(tensor([2], []))]);
    expectClose(slope, position[0] / 2, tolerance);
  });

  test('a carry that nothing updates, and rows passed straight through, keep their values', async () => {
    const step = (fixed, row) => ({ carry: fixed, output: [row, fixed] });
    const { outputs } = await evaluate(backend, scan(step, unstack(tensor([7, 8]))[1], tensor([1, 2])));
    expect(outputs.map((values) => [...values])).toEqual([
      [1, 2],
      [8, 8],
    ]);
  });
});

test('the plan of a gradient does not grow with the length of the loop', async () => {
  const workFor = async (length) => {
    const loss = (weight) => iterate(length, (x) => tanh(mul(x, weight)), tensor([1], []));
    using program = await compile(float64, tensor([1.1], []), (state) => ({
      state,
      output: grad(loss)(state),
    }));
    return workOf(program.plan.steps).length;
  };
  expect(await workFor(5000)).toBe(await workFor(5));
});
