import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { randomValues } from '../../test/numeric';
import * as engine from '../engine';
import {
  compile,
  evaluate,
  matmul,
  mul,
  normal,
  randomKey,
  tensor,
  Threads,
  wasmBackend,
  zeros,
} from '../engine';
import { cutsOf } from '../engine/wasm/parts';
import * as kernels from '../kernels';
import { nodeThreads } from './threads';

const threads = nodeThreads(3);
afterAll(() => threads[Symbol.dispose]());
afterEach(() => vi.unstubAllEnvs());

const random = (...shape) => tensor(randomValues(engine.sizeOf(shape), shape[0]), shape);
const NODES = 6001;
const pattern = new kernels.SparsePattern(
  new Uint32Array(NODES + 1).map((_, i) => 7 * i - (i % 3)),
  new Uint32Array(7 * NODES - (NODES % 3)).map((_, entry) => (entry * entry) % NODES),
  NODES,
);
const entries = pattern.column.length;
const positive = (batch, n) => engine.add(mul(random(batch, n, n), 0.01), kernels.eye(n));
const scales = { own: random(NODES, 1), target: 0.5, source: random(NODES, 1) };

const flow = (isIndependent) =>
  kernels.localFlow(
    {
      h: new kernels.RowFunction(3, 0, ([a, , b]) => [mul(a, b), engine.sin(a)]),
      given: zeros([0]),
      mu: random(501, 3),
      P: positive(501, 3),
      z: random(501, 2),
      R: positive(501, 2),
      mask: tensor([1, 1]),
      stepSizes: kernels.geometricSteps(9, 1.2),
      isIndependent,
    },
    random(501, 3),
    random(501, 2, 3),
  );

const WORK = {
  'a particle flow': () => flow(false),
  'a flow in information form': () => flow(true),
  'a flat loop': () => engine.tanh(random(100_003)),
  'a loop over rows': () => engine.tanh(mul(random(9001, 7), random(9001, 1))),
  'random numbers': () => engine.uniform(randomKey(1), [50_001]),
  'sums of rows': () => engine.sum(random(1001, 601), 1),
  'dot products': () => engine.sum(mul(random(1001, 601), engine.exp(random(1001, 601))), 1),
  'a matrix product': () => matmul(random(131, 70), random(70, 128)),
  'a batch of products': () => matmul(random(9, 40, 41), random(41, 43)),
  'a sparse product': () => kernels.sparseProduct({ pattern, values: random(entries) }, random(NODES, 5)),
  'a product with heads': () =>
    kernels.sparseProduct({ pattern, values: random(entries, 2) }, random(NODES, 10)),
  'products of entries': () => kernels.entryProducts(pattern, random(NODES, 6), random(NODES, 6), 2),
  'a gather': () => kernels.atColumns(pattern, random(NODES, 3)),
  'a layer': () =>
    kernels.dgmrfLayer({ pattern, values: engine.full([entries], 1) }, random(NODES, 10), scales),
  'a weighted layer': () =>
    kernels.dgmrfLayer({ pattern, values: random(entries) }, random(NODES, 10), scales),
  cholesky: () => kernels.cholesky(positive(501, 9)),
  lu: () => kernels.lu(positive(501, 9)),
  'a triangular solve': () => kernels.triangularSolve(positive(501, 9), random(501, 9, 3)),
  distances: () => kernels.squaredDistances(random(5, 21, 3), random(5, 3, 1001)),
  'a Gaussian process': () =>
    engine.valueAndGrad(([z, s, W, v]) => {
      const { mean, explained } = kernels.gpConditional(z, s, W, v);
      return engine.sum(mul(mean, explained));
    })([random(5, 21, 3), random(5, 3, 203), random(5, 21, 21), random(5, 21)]),
};

describe.each(['float32', 'float64'] as const)('in %s, threads give the bits of one thread', (precision) => {
  test.each(Object.entries(WORK))('%s', async (_, work) => {
    const output = work();
    using program = await compile(wasmBackend(precision, threads), undefined, () => ({
      state: undefined,
      output,
    }));
    expect(cutsOf(program.plan, threads.mostParts).size).toBeGreaterThan(0);
    const before = threads.crew.partsHelped;
    // The others may be slow to start, or busy.
    do await program.run();
    while (threads.crew.partsHelped === before);
    expect(await program.output()).toEqual(await evaluate(wasmBackend(precision), output));
  });
});

test.each([
  ['never answer', () => ({ postMessage() {}, terminate() {} })],
  [
    'cannot start',
    () => {
      throw new Error('no workers here');
    },
  ],
])('a run finishes if the other threads %s', async (_, start) => {
  const draws = normal(randomKey(0), [200_000]);
  const alone = await evaluate(wasmBackend('float32', new Threads(4, start)), engine.sum(draws));
  expect(alone).toEqual(await evaluate(wasmBackend(), engine.sum(draws)));
});

test('a plan takes the place of one that was disposed of, and finds it empty', async () => {
  const backend = wasmBackend('float32', threads);
  const large = () => compile(backend, zeros([2 ** 21]), (x) => ({ state: x, output: engine.exp(x) }));
  const first = await large();
  await first.run();
  first[Symbol.dispose]();
  const { byteLength } = threads.crew.heap.memory.buffer;
  using second = await large();
  expect(threads.crew.heap.memory.buffer.byteLength).toBe(byteLength);
  expect((await second.output()).some(Boolean)).toBe(false);
  await expect(first.run()).rejects.toThrow('after it was disposed of');
});

test('CREDENCE_THREADS sets the number of threads, or is refused by name', () => {
  vi.stubEnv('CREDENCE_THREADS', '5');
  expect(nodeThreads().count).toBe(5);
  vi.stubEnv('CREDENCE_THREADS', 'all');
  expect(() => nodeThreads()).toThrow('CREDENCE_THREADS is "all"');
});
