import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as engine from '.';
import {
  adamStart,
  adamStep,
  add,
  BackendError,
  chooseBackend,
  compile,
  evaluate,
  exp,
  grad,
  mul,
  square,
  sub,
  sum,
  tensor,
  zeros,
} from '.';
import { backends, float32, float64, gpu, openGpu } from '../../test/backends';
import { expectClose, randomValues } from '../../test/numeric';
import { workOf } from './plan/plan';

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('Adam follows the recursion in its paper', async () => {
    let [x, m, v] = [3, 0, 0];
    for (let t = 1; t <= 25; t++) {
      const g = 2 * (x - 1);
      [m, v] = [0.9 * m + 0.1 * g, 0.999 * v + 0.001 * g * g];
      x -= (0.1 * (m / (1 - 0.9 ** t))) / (Math.sqrt(v / (1 - 0.999 ** t)) + 1e-8);
    }
    const slope = grad((value) => square(sub(value, 1)));
    using program = await compile(backend, adamStart(tensor([3], [])), (state) => ({
      state: adamStep(state, slope(state.parameters), { rate: 0.1 }),
    }));
    await program.run(25);
    expectClose(await program.read((state) => state.parameters), x, tolerance);
  });

  test('steps that are read back together each see their own input', async () => {
    using program = await compile(backend, { total: zeros([2]), x: zeros([2]) }, ({ total, x }) => ({
      state: { total: add(total, x), x },
      output: { before: total, squared: sum(square(x)) },
    }));
    const outputs = await program.runEach(
      [1, 2, 3].map((x) => () => program.write((state) => state.x, [x, -x])),
    );
    expect(outputs.map(({ before, squared }) => [...before, ...squared])).toEqual([
      [0, 0, 2],
      [1, -1, 8],
      [3, -3, 18],
    ]);
  });

  test('a spare answer gives the new values', async () => {
    using program = await compile(backend, tensor([1, 2]), (x) => ({ state: add(x, 1), output: { x } }));
    await program.run();
    const first = await program.output();
    await program.run();
    expect([...(await program.output(first)).x]).toEqual([2, 3]);
  });

  test('any graph of ops gives what plain arithmetic gives, however it is fused and laid out', async () => {
    const cells = (entry) => [0, 1, 2].flatMap((i) => [0, 1, 2].map((j) => entry(i, j)));
    const moves = [
      [engine.add, (a, b) => a.map((x, i) => x + b[i])],
      [(a, b) => engine.tanh(mul(a, b)), (a, b) => a.map((x, i) => Math.tanh(x * b[i]))],
      [engine.transpose, (a) => cells((i, j) => a[3 * j + i])],
      [
        (a, b) => sub(a, engine.mean(b, 0)),
        (a, b) => cells((i, j) => a[3 * i + j] - (b[j] + b[3 + j] + b[6 + j]) / 3),
      ],
      [
        (a, b) => engine.concat([engine.slice(a, 1, 3), engine.slice(b, 0, 1)]),
        (a, b) => [...a.slice(3), ...b.slice(0, 3)],
      ],
      [
        (a, b) => engine.iterate(2, (x) => mul(add(x, b), 0.5), a),
        (a, b) => a.map((x, i) => x / 4 + 0.75 * b[i]),
      ],
      [(a) => engine.identity(a), (a) => a],
    ];
    const recipes = fc.array(fc.tuple(fc.nat(moves.length - 1), fc.nat(99), fc.nat(99)), {
      minLength: 4,
      maxLength: 14,
      size: 'max',
    });
    await fc.assert(
      fc.asyncProperty(recipes, async (recipe) => {
        const plain = [randomValues(9, 1), randomValues(9, 2)];
        const traced = plain.map((values) => tensor(values, [3, 3]));
        for (const [move, ...picks] of recipe) {
          const [a, b] = picks.map((pick) => pick % plain.length);
          traced.push(moves[move][0](traced[a], traced[b]));
          plain.push(moves[move][1](plain[a], plain[b]));
        }
        const results = await evaluate(backend, traced.slice(-3));
        expectClose(
          results.flatMap((values) => [...values]),
          plain.slice(-3).flat(),
          tolerance,
        );
      }),
    );
  });
});

test('a derivative inside a derivative does not confuse the two variables', async () => {
  // d/dx [x · d/dy (x y) at y = x] = d/dx x² = 2x
  const outer = grad((x) => mul(x, grad((y) => mul(x, y))(x)));
  expectClose(await evaluate(float64, outer(tensor([3], []))), 6, 0);
});

test('an elementwise chain is one loop', async () => {
  using program = await compile(float32, zeros([50, 4]), (x) => ({
    state: exp(mul(add(x, 1), engine.transpose(tensor(randomValues(200, 1), [4, 50])))),
  }));
  expect(workOf(program.plan.steps).filter((step) => step.kind === 'fusion')).toHaveLength(1);
});

test('a long chain reuses its buffers', async () => {
  const centre = (x) => sub(x, engine.mean(x));
  using program = await compile(float32, zeros([10_000]), (x) => ({
    state: Array.from({ length: 40 }).reduce(centre, x),
  }));
  expect(program.plan.bytes).toBeLessThan(4 * 40_000);
});

describe('WebGPU', () => {
  test('reuses a pipeline for other sizes and other constants', async () => {
    const run = (size, factor) => evaluate(gpu, engine.sin(mul(tensor(randomValues(size, 1)), factor)));
    await run(5, 2);
    const before = gpu.compute.pipelineCount;
    await run(77, 3);
    expect(gpu.compute.pipelineCount).toBe(before);
  });

  test('reports a lost device, and does not return zeros', async () => {
    const doomed = await openGpu();
    using program = await compile(doomed, tensor([1]), (x) => ({ state: add(x, 1) }));
    doomed.compute.device.destroy();
    await expect(program.run().then(() => program.read((x) => x))).rejects.toThrow('device was lost');
  });

  test('refuses a plan that is too large, with its size', async () => {
    const huge = sum(add(engine.broadcastTo(tensor([1]), [2 ** 31]), 1));
    await expect(evaluate(gpu, huge)).rejects.toThrow(/needs 8\d{3} MiB/);
  });
});

describe('choosing a back end', () => {
  const hardware = { ...float32, name: 'webgpu', isGpuHardware: true };
  const slowOn = (slow) => async (backend) => ({
    run: (times) => new Promise((resolve) => setTimeout(resolve, times * (backend.name === slow ? 200 : 3))),
    [Symbol.dispose]: () => {},
  });
  const choose = async (request, found, slow) =>
    (await chooseBackend(request, async () => found, slowOn(slow))).backend.name;

  test('auto takes a real GPU unless the CPU is faster', async () => {
    expect(await choose('auto', hardware, 'wasm')).toBe('webgpu');
    expect(await choose('auto', hardware, 'webgpu')).toBe('wasm');
    expect(await choose('auto', { ...hardware, isGpuHardware: false }, 'wasm')).toBe('wasm');
    expect(await choose('auto', 'no adapter', 'wasm')).toBe('wasm');
  });

  test('a back end asked for by name is never swapped', async () => {
    expect(await choose('webgpu', hardware, 'webgpu')).toBe('webgpu');
    await expect(choose('webgpu', 'no adapter', 'wasm')).rejects.toThrow(BackendError);
  });
});
