import { expect } from 'vitest';
import {
  add,
  compile,
  evaluate,
  grad,
  HostRandom,
  leavesOf,
  mapTree,
  mul,
  sin,
  sum,
  tensor,
  zeros,
} from '../src/engine';
import { float64 } from './backends';

/** Each entry within `tolerance`, relative to the larger of 1 and the expected entry. */
export function expectClose(actual, expected, tolerance) {
  const wanted = typeof expected === 'number' ? [expected] : Array.from(expected);
  const got = typeof actual === 'number' ? [actual] : Array.from(actual);
  expect(got).toHaveLength(wanted.length);
  const wrong = wanted
    .map((value, i) => ({ i, expected: value, actual: got[i] }))
    .filter(
      (pair) => !(Math.abs(pair.actual - pair.expected) <= tolerance * Math.max(1, Math.abs(pair.expected))),
    );
  expect(wrong.slice(0, 3)).toEqual([]);
}

export function randomValues(count, seed, low = -1, high = 1) {
  const random = new HostRandom(seed, 'test values');
  return Array.from({ length: count }, () => Math.fround(random.uniform(low, high)));
}

export function randomArray(shape, seed, low = -1, high = 1) {
  return {
    shape,
    data: randomValues(
      shape.reduce((a, b) => a * b, 1),
      seed,
      low,
      high,
    ),
  };
}

export const toTensor = ({ data, shape }) => tensor(data, shape);

/** A scalar that depends on each entry of the tensors in its own, non-linear way. */
export function scalarOf(tensors) {
  return [tensors]
    .flat()
    .map((y, i) => sum(sin(mul(y, toTensor(randomArray(y.shape, 90 + i))))))
    .reduce((total, term) => add(total, term), zeros([]));
}

/** Central differences of a scalar function of several arrays, in float64. */
export async function finiteDifferences(f, arrays, step = 1e-5) {
  using program = await compile(float64, arrays.map(toTensor), (state) => ({ state, output: f(state) }));
  const valueAt = async (which, data) => {
    program.write((state) => state[which], data);
    await program.run();
    return (await program.output())[0];
  };
  const gradients = [];
  for (const [which, { data }] of arrays.entries()) {
    const slopes = [];
    for (const [i, value] of data.entries()) {
      const [up, down] = [
        await valueAt(which, data.with(i, value + step)),
        await valueAt(which, data.with(i, value - step)),
      ];
      slopes.push((up - down) / (2 * step));
    }
    await valueAt(which, data);
    gradients.push(slopes);
  }
  return gradients;
}

/** Checks the gradient of f on a back end, and the gradient of that gradient, by finite differences. */
export async function expectGradients(backend, f, arrays, tolerance) {
  const first = (inputs) => scalarOf(f(inputs));
  const second = (inputs) => scalarOf(grad(first)(inputs));
  const actual = await evaluate(
    backend,
    [first, second].map((scalar) => grad(scalar)(arrays.map(toTensor))),
  );
  for (const [order, scalar] of [first, second].entries()) {
    const expected = await finiteDifferences(scalar, arrays);
    expected.forEach((slopes, i) => expectClose(actual[order][i], slopes, Math.max(1e-6, 20 * tolerance)));
  }
}

/** Checks the gradient of a scalar function of a tree of tensors, on each back end, by finite differences. */
export async function expectTreeGradient(backends, f, tree) {
  const leaves = leavesOf(tree);
  const at = (given) => f(mapTree(tree, (_, i) => given[i]));
  const arrays = (await evaluate(float64, leaves)).map((values, i) => ({
    data: [...values],
    shape: leaves[i].shape,
  }));
  const expected = (await finiteDifferences(at, arrays)).flat();
  for (const { backend, tolerance } of backends) {
    const actual = await evaluate(backend, grad(at)(leaves));
    expectClose(
      actual.flatMap((values) => [...values]),
      expected,
      Math.max(1e-6, 50 * tolerance),
    );
  }
}
