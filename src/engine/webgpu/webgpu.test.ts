import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  add,
  broadcastTo,
  compile,
  concat,
  evaluate,
  exp,
  matmul,
  max,
  mul,
  scan,
  sizeOf,
  sum,
  tensor,
  zeros,
} from '..';
import { countsOf } from '../../../bench/gpu/counts';
import { float64, gpu } from '../../../test/backends';
import { expectClose, randomValues } from '../../../test/numeric';
import { SparsePattern, sparseProduct } from '../../kernels';
import { arrange, dispatchCount } from './arrange';
import { loadPlan } from './executable';
import { Modules } from './modules';
import { HARDWARE_TUNING, SOFTWARE_TUNING } from './tuning';

const random = (...shape) => tensor(randomValues(sizeOf(shape), shape.length + shape[0]), shape);
const tuned = (tuning) => Object.assign(Object.create(gpu), { tuning });
const inOrder = {
  name: 'webgpu',
  precision: 'float32',
  load: (plan) =>
    loadPlan(gpu.compute, arrange(plan, SOFTWARE_TUNING, gpu.compute.modules, 0), SOFTWARE_TUNING, () => {}),
};

async function expectAsOnCpu(backend, tensors) {
  const [ours, exact] = [await evaluate(backend, tensors), await evaluate(float64, tensors)];
  ours.forEach((values, i) => expectClose(values, exact[i], 2e-5));
}

const forAll = (arbitraries, check) => fc.assert(fc.asyncProperty(...arbitraries, check), { numRuns: 12 });
const upTo = (largest) => fc.integer({ min: 1, max: largest });

describe.each([
  ['software', tuned(SOFTWARE_TUNING)],
  ['hardware', tuned(HARDWARE_TUNING)],
])('the variants for %s', (_, backend) => {
  test('multiply matrices of any shape', () =>
    forAll([upTo(2), upTo(70), upTo(40), upTo(70)], (batch, rows, depth, columns) =>
      expectAsOnCpu(backend, [matmul(random(batch, rows, depth), random(batch, depth, columns))]),
    ));

  test.each([1, 33, 127, 128, 8192, 8193, 70_000])('reduce %i rows', (count) => {
    const x = add(random(2, count, 3), -9);
    return expectAsOnCpu(backend, [sum(x, 1), max(x, 1), sum(x)]);
  });

  test.each([
    [1, 1],
    [1, 17],
    [3, 9],
  ])('sum over rows of any length, for %i heads of %i columns', (heads, width) =>
    forAll([fc.array(fc.constantFrom(0, 1, 5, 32, 33, 100), { minLength: 1, maxLength: 40 })], (lengths) => {
      const rowStart = new Uint32Array(lengths.length + 1);
      lengths.forEach((length, i) => (rowStart[i + 1] = rowStart[i] + length));
      const column = new Uint32Array(rowStart.at(-1)).map((__, entry) => (entry * 5) % 13);
      const matrix = {
        pattern: new SparsePattern(rowStart, column, 13),
        values: random(column.length, heads),
      };
      return expectAsOnCpu(backend, [sparseProduct(matrix, random(13, heads * width))]);
    }),
  );
});

test('covers a tensor that needs more than 65535 workgroups', async () => {
  const size = 65535 * 64 + 129;
  const fresh = tuned(HARDWARE_TUNING);
  // In a module of its own, since a software adapter steps through every kernel of a shared one.
  fresh.compute = Object.assign(Object.create(gpu.compute), {
    modules: new Modules(),
  });
  expectClose(await evaluate(fresh, sum(add(broadcastTo(tensor([0.5]), [size]), 0.5))), size, 0);
});

test('independent work of many shapes takes as many dispatches as its longest chain', async () => {
  const leaves = Array.from({ length: 20 }, (_, i) => random(i + 2));
  using program = await compile(gpu, leaves, (state) => ({
    state,
    output: concat(state.map((x) => sum(exp(x), 0, { keepAxis: true }))),
  }));
  const { steps } = arrange(program.plan, HARDWARE_TUNING, new Modules());
  // Exponentials, sums, the concatenation and its hand-over.
  expect(dispatchCount(steps)).toBeLessThanOrEqual(4);
});

test.each([
  ['reordered', gpu],
  ['merged for hardware', tuned(HARDWARE_TUNING)],
  ['in the order of the plan', inOrder],
])('a loop that swaps and joins its carry is right when %s', (_, backend) => {
  const step = ([a, b], row) => ({ carry: [b, add(mul(a, 0.5), row)], output: concat([a, b, row], 1) });
  const { carry, outputs } = scan(step, [random(3, 2), zeros([3, 2])], random(5, 3, 2));
  return expectAsOnCpu(backend, [...carry, outputs, concat([outputs, mul(outputs, 2)], 1)]);
});

test.each([
  ['gcn', { dispatches: 32, pipelines: 8, readBacks: 0.25 }],
  ['vgae', { dispatches: 42, pipelines: 10, readBacks: 0.11 }],
  ['ukf', { dispatches: 40, pipelines: 8, readBacks: 0.2 }],
  ['appnp', { dispatches: 115, pipelines: 8, readBacks: 0.25 }],
])('a step of %s keeps to its budget', async (id, budget) => {
  const counts = await countsOf(id);
  for (const [name, most] of Object.entries(budget)) expect(counts[name], name).toBeLessThanOrEqual(most);
});
