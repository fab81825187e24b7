import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float32, float64 } from '../../test/backends';
import { expectClose, expectGradients, randomArray, toTensor } from '../../test/numeric';
import {
  add,
  evaluate,
  grad,
  HostRandom,
  leavesOf,
  mapTree,
  mean,
  mul,
  normal,
  randomKey,
  reshape,
  slice,
  square,
  sum,
  tensor,
  zeros,
} from '../engine';
import { applyFlow, invertFlow, newElementaryFlow, newRealNvp } from './flows';
import { expectation, marginalRule, pointsOf } from './quadrature';

const shaken = (flow, seed, size = 0.4) =>
  mapTree(flow, (leaf, i) => add(leaf, toTensor(randomArray(leaf.shape, seed + i, -size, size))));
const realNvp = (dimensions) => newRealNvp(dimensions, new HostRandom(0, 'flow'), 3, 4);

test.each(backends)('SAL and Tanh layers follow their formulas on $label', async ({ backend, tolerance }) => {
  const [a, b, c, d] = [0.3, 1.4, -0.7, 0.6];
  const one = (value) => tensor([value], [1, 1]);
  const warp = { a: one(a), logB: one(Math.log(b)), c: one(c), logD: one(Math.log(d)) };
  const xs = [-40, -1, 0, 1e-3, 2.5];
  const [sal, tanh] = await evaluate(
    backend,
    [{ sal: warp }, { tanh: warp }].map((layer) => applyFlow([layer], tensor(xs, [1, 5]))),
  );
  expectClose(
    sal,
    xs.map((x) => d * Math.sinh(b * Math.asinh(x) - a) + c),
    tolerance,
  );
  expectClose(
    tanh,
    xs.map((x) => a + b * Math.tanh((x - c) / d)),
    tolerance,
  );
});

test('RealNVP starts as the identity, and the elementary flow as tanh, with 16 parameters', async () => {
  const x = randomArray([3, 4], 1, -3, 3);
  const flows = [realNvp(3), newElementaryFlow(3)];
  const [same, bent] = await evaluate(
    float64,
    flows.map((flow) => applyFlow(flow, toTensor(x))),
  );
  expectClose(same, x.data, 1e-14);
  expectClose(bent, x.data.map(Math.tanh), 1e-12);
  expect(leavesOf(newElementaryFlow(1))).toHaveLength(16);
});

test('each layer, and each flow, is undone by its inverse', () =>
  fc.assert(
    fc.asyncProperty(fc.integer({ min: 2, max: 5 }), fc.nat(1e6), async (dimensions, seed) => {
      const x = randomArray([dimensions, 5], seed, -2, 2);
      const flows = [newElementaryFlow(dimensions, 3), realNvp(dimensions)].map((flow) => shaken(flow, seed));
      const all = [...flows, ...flows.flat().map((layer) => [layer])];
      const undone = await evaluate(
        float64,
        all.map((flow) => invertFlow(flow, applyFlow(flow, toTensor(x)))),
      );
      for (const values of undone) expectClose(values, x.data, 1e-7);
    }),
    { numRuns: 10 },
  ));

test('RealNVP makes every output depend on every input, and the elementary flow on its own', async () => {
  const jacobianOf = async (flow) => {
    const rows = [0, 1, 2, 3].map((d) =>
      grad((x) => sum(slice(applyFlow(shaken(flow, 3), x), d, d + 1)))(toTensor(randomArray([4, 1], 4))),
    );
    return (await evaluate(float64, rows)).map((row) =>
      Array.from(row, (slope) => Number(slope !== 0)).join(''),
    );
  };
  expect(await jacobianOf(realNvp(4))).toEqual(['1111', '1111', '1111', '1111']);
  expect(await jacobianOf(newElementaryFlow(4))).toEqual(['1000', '0100', '0010', '0001']);
});

test.each(backends)('gradients match finite differences on $label', async ({ backend, tolerance }) => {
  const like = [...newElementaryFlow(2).slice(1, 3), ...realNvp(2).slice(0, 2)];
  const parameters = leavesOf(like).map(({ shape }, i) => randomArray(shape, i, -0.3, 0.3));
  const x = { shape: [2, 2], data: [0, 0.5, -1, 0.25] };
  const through = ([input, ...leaves]) =>
    applyFlow(
      mapTree(like, (_, i) => leaves[i]),
      input,
    );
  await expectGradients(backend, through, [x, ...parameters], tolerance);
});

test('steep layers stay finite in float32, far out', async () => {
  const steep = { a: zeros([1, 1]), logB: tensor([2], [1, 1]), c: zeros([1, 1]), logD: zeros([1, 1]) };
  const total = (x) => sum(square(applyFlow([{ sal: steep }, { sal: steep }, { sal: steep }], x)));
  const x = tensor([-50, 50], [1, 2]);
  const [value, slopes] = await evaluate(float32, [total(x), grad(total)(x)]);
  expect([...value, ...slopes].every(Number.isFinite)).toBe(true);
});

test('through a random flow, quadrature agrees with a million samples', async () => {
  const [flow, rule, count] = [shaken(newElementaryFlow(1), 5), marginalRule(100), 1e6];
  const points = reshape(pointsOf(rule, tensor([0.3], [1, 1]), tensor([0.49], [1, 1])), [1, 100]);
  const draws = applyFlow(flow, add(0.3, mul(0.7, normal(randomKey(6), [1, count]))));
  const [[exact], [first], [second]] = await evaluate(float64, [
    expectation(rule, reshape(applyFlow(flow, points), [1, 100, 1])),
    mean(draws),
    mean(square(draws)),
  ]);
  expect(Math.abs(exact - first)).toBeLessThan(4 * Math.sqrt((second - first ** 2) / count));
});
