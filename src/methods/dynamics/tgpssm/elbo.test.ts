import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backends, float64 } from '../../../../test/backends';
import { lagRows } from '../../../../test/dynamics-methods';
import { expectClose, finiteDifferences, randomArray, toTensor } from '../../../../test/numeric';
import { newElementaryFlow } from '../../../blocks/flows';
import { gaussHermite, marginalRule } from '../../../blocks/quadrature';
import {
  add,
  arraysOf,
  column,
  evaluate,
  exp,
  full,
  grad,
  iterate,
  leavesOf,
  mapTree,
  mul,
  randomKey,
  slice,
  sum,
  tensor,
  zeros,
} from '../../../engine';
import { resolveSettings } from '../../settings';
import { tgpssm } from '.';
import { newConstraint, updateConstraint } from './constraint';
import { elboOf, expectedTransition, overAllTimes, stateTerms } from './elbo';
import { chainOf, drawTrajectory } from './inference';
import { trainingRule } from './model';
import { elboTerms } from './objective';
import { blankStart, prepare } from './start';
import { lagrangian } from './training';

const logNormal = (x, mean, variance) => -(Math.log(2 * Math.PI * variance) + (x - mean) ** 2 / variance) / 2;
const shaken = (tree, size) =>
  mapTree(tree, (leaf, i) => add(leaf, toTensor(randomArray(leaf.shape, i, -size, size))));

/** Two recordings, one shorter than a window, with a gap. */
function preparedWith(chosen) {
  const columnOf = (name) => ({ name, values: Float64Array.from(lagRows(13), (row) => row[name]) });
  const problem = { targets: [columnOf('y')], controls: [columnOf('u')], starts: [0, 10], calendar: [] };
  problem.targets[0].values[4] = NaN;
  const small = { states: 2, inducing: 3, units: 2, window: 4, nodes: 5 };
  return prepare(problem, resolveSettings(tgpssm, 'quick', { ...small, ...chosen }));
}

test('with G(f) = d f + c, Dyn has a closed form, and with no flow it is that of d = 1 and c = 0', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(1e6), async (seed) => {
      const [mean, x] = [0, 1].map((k) => randomArray([1, 4], seed + k, -3, 3));
      const variance = randomArray([1, 4], seed + 2, 0, 2);
      const [slope, shift, Q] = randomArray([3], seed + 3, 0.1, 2).data;
      const [identity] = newElementaryFlow(1);
      const affine = { sal: { ...identity.sal, c: column([shift]), logD: column([Math.log(slope)]) } };
      const f = { mean: toTensor(mean), variance: toTensor(variance) };
      for (const [flow, d, c] of [
        [[], 1, 0],
        [[identity], 1, 0],
        [[affine], slope, shift],
      ]) {
        const actual = expectedTransition(flow, f, marginalRule(12), toTensor(x), column([Q]));
        const expected = x.data.map(
          (at, i) => logNormal(at, d * mean.data[i] + c, Q) - (d * d * variance.data[i]) / (2 * Q),
        );
        expectClose(await evaluate(float64, actual), expected, 1e-8);
      }
    }),
    { numRuns: 10 },
  ));

test('with a flow that is the identity, all five terms are those of the model without one', async () => {
  const prepared = preparedWith({ flow: 'none' });
  const { system, inference } = shaken(blankStart(prepared, 1), 0.2);
  const [plain, flowed] = await evaluate(
    float64,
    [[], newElementaryFlow(2).slice(0, 2)].map((flow) =>
      elboTerms({ system: { ...system, flow }, inference }, randomKey(2), prepared),
    ),
  );
  expect(Object.keys(plain)).toHaveLength(5);
  for (const name of Object.keys(plain)) expectClose(flowed[name], plain[name], 1e-8);
});

test('for RealNVP, sampled Dyn has the mean that dense quadrature over both states gives', async () => {
  const prepared = preparedWith({ flow: 'realnvp' });
  const flow = shaken(blankStart(prepared, 1).system.flow, 0.1);
  const { nodes, weights } = gaussHermite(20);
  const product = {
    offsets: tensor(
      [...nodes.flatMap((node) => nodes.map(() => node)), ...nodes.flatMap(() => nodes)],
      [2, 400, 1],
    ),
    weights: weights.flatMap((one) => weights.map((other) => one * other)),
  };
  const dynamicsAt = (count, rule) => {
    const f = { mean: full([2, count], 0.3), variance: full([2, count], 0.5) };
    return sum(expectedTransition(flow, f, rule, full([2, count], 1), column([0.5, 0.5])), 0);
  };
  const count = 10_000;
  const [[exact], draws] = await evaluate(float64, [
    dynamicsAt(1, product),
    dynamicsAt(count, trainingRule(flow, 5, randomKey(3), [2, count])),
  ]);
  const errors = draws.map((draw) => draw - exact);
  const [bias, spread] = [1, 2].map((power) => errors.reduce((total, error) => total + error ** power, 0));
  expect(Math.abs(bias)).toBeLessThan(4 * Math.sqrt(spread));
});

test('while R̂ − R₀ is held at δ, β after k steps is exp(−0.001 k δ)', async () => {
  for (const delta of [-2, 0.5, 30]) {
    const held = { ...newConstraint(1), average: tensor([1 + delta], []) };
    const { logBeta } = iterate(300, (now) => updateConstraint(now, full([], 1 + delta)), held);
    const [beta] = await evaluate(float64, exp(logBeta));
    expectClose(beta / Math.exp(-0.001 * 300 * delta), 1, 1e-10);
  }
});

test('R̂ moves halfway to Rec, and β is capped', async () => {
  const [{ average }, { logBeta }] = await evaluate(float64, [
    updateConstraint(newConstraint(1), full([], 5)),
    updateConstraint(newConstraint(1), full([], -1e9)),
  ]);
  expectClose([average[0], Math.exp(logBeta[0])], [3, 1e4], 1e-12);
});

test.each([
  [{ training: 'constrained' }, 1 + Math.exp(-0.001 * (3 - 1))],
  [{ training: 'joint', recWeight: 20 }, 20],
])('under %j, the gradient weighs Rec by %d', async (chosen, weight) => {
  const prepared = preparedWith(chosen);
  const names = ['reconstruction', 'dynamics', 'entropy', 'initialKl', 'inducingKl'];
  const terms = Object.fromEntries(names.map((name) => [name, tensor([5], [])]));
  const slopes = await evaluate(
    float64,
    grad((at) => lagrangian(at, newConstraint(1), prepared).value)(terms),
  );
  expectClose(
    names.map((name) => slopes[name][0]),
    [weight, 1, 1, -1, -1],
    1e-12,
  );
});

/** x′ = a x + N(0, Q) and y = x + N(0, R), from x₀ ~ N(0, 1). NaN is a gap. */
const LINEAR = { a: 0.8, Q: 0.3, R: 0.2, y: [0.5, -0.4, NaN, 1.2, 0.9] };

function kalmanLogLikelihood({ a, Q, R, y }) {
  let [mean, variance, total] = [0, 1, 0];
  for (const reading of y) {
    [mean, variance] = [a * mean, a * a * variance + Q];
    if (Number.isNaN(reading)) continue;
    total += logNormal(reading, mean, variance + R);
    const gain = variance / (variance + R);
    [mean, variance] = [mean + gain * (reading - mean), (1 - gain) * variance];
  }
  return total;
}

/** The slope, shift and variance of each p(xₜ | xₜ₋₁, y), by the backward information filter. x₀ comes first. */
function smoothingChain({ a, Q, R, y }) {
  let [precision, information] = [0, 0];
  const steps = y.toReversed().map((reading) => {
    if (!Number.isNaN(reading)) [precision, information] = [precision + 1 / R, information + reading / R];
    const variance = 1 / (1 / Q + precision);
    const step = [(variance * a) / Q, variance * information, variance];
    [precision, information] = [(a * a * precision * variance) / Q, (a * information * variance) / Q];
    return step;
  });
  return [[0, information / (1 + precision), 1 / (1 + precision)], ...steps.toReversed()];
}

/** The terms are quadratic in the noise, so its 2n cubature points give their expectation exactly. */
async function linearElbo([[, mean, variance], ...steps]) {
  const { a, Q, R, y } = LINEAR;
  const n = y.length + 1;
  const noise = new Float64Array(2 * n * n);
  for (let t = 0; t < n; t++) noise.set([Math.sqrt(n), -Math.sqrt(n)], 2 * n * t + 2 * t);
  const chain = {
    initial: { mean: full([1, 2 * n], mean), variance: full([1, 2 * n], variance) },
    contexts: tensor(steps.flat(), [y.length, 3, 1]),
    step: (before, context) => ({
      mean: add(mul(slice(context, 0, 1), before), slice(context, 1, 2)),
      variance: add(slice(context, 2, 3), zeros(before.shape)),
    }),
  };
  const trajectory = drawTrajectory(chain, tensor(noise, [n, 1, 2 * n]));
  const overTime = (valueOf) => tensor(y.map(valueOf), [y.length, 1, 1]);
  const readings = {
    y: overTime((value) => value || 0),
    mask: overTime((value) => Number(!Number.isNaN(value))),
    isPresent: overTime(() => 1),
  };
  const f = { mean: mul(overAllTimes(trajectory.before), a), variance: zeros([]) };
  const terms = {
    ...stateTerms(trajectory, readings, tensor([R])),
    dynamics: sum(expectedTransition([], f, marginalRule(2), overAllTimes(trajectory.states), column([Q]))),
    inducingKl: zeros([]),
  };
  return (await evaluate(float64, elboOf(terms)))[0] / (2 * n);
}

test('with a linear transition and the exact smoothing chain, the bound is the Kalman log-likelihood', async () =>
  expectClose(await linearElbo(smoothingChain(LINEAR)), kalmanLogLikelihood(LINEAR), 1e-11));

test('with any other chain it is less', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(1e6), fc.constantFrom(0.01, 0.1, 0.9), async (seed, size) => {
      const chain = smoothingChain(LINEAR).map((step, t) =>
        randomArray([3], seed + t, -size, size).data.map((share, k) => step[k] * (1 + share)),
      );
      expect(await linearElbo(chain)).toBeLessThan(kalmanLogLikelihood(LINEAR));
    }),
    { numRuns: 15 },
  ));

test.each([
  ['network', false],
  ['linear', true],
])('with posterior=%s, that the next state is linear in the last is %s', async (posterior, isLinear) => {
  const { inference } = shaken(blankStart(preparedWith({ posterior }), 1), 0.5);
  const { step } = chainOf(inference, { inputs: zeros([1, 3, 3]), isPresent: full([1, 1, 3], 1) });
  const { mean } = step(tensor([0, 1, 2, 0, 1, 2], [2, 3]), full([2, 3], 0.5));
  const [low, middle, high] = await evaluate(float64, mean);
  expect(Math.abs(high - low)).toBeGreaterThan(1e-3);
  expect(Math.abs(high - 2 * middle + low) < 1e-12).toBe(isLinear);
});

test('the first state’s posterior reads the last row, and whether that row is missing', async () => {
  const { inference } = shaken(blankStart(preparedWith({}), 1), 0.5);
  const firstMean = (inputs) =>
    sum(
      slice(
        drawTrajectory(chainOf(inference, { inputs, isPresent: full([4, 1, 1], 1) }), zeros([5, 2, 1])).mean,
        0,
        1,
      ),
    );
  const slopes = await evaluate(float64, grad(firstMean)(toTensor(randomArray([4, 3, 1], 1))));
  expect(slopes.slice(-3).every((slope) => Math.abs(slope) > 1e-7)).toBe(true);
});

test.each([
  { flow: 'elementary', kernel: 'matern52' },
  { flow: 'realnvp', batch: 3 },
  { flow: 'none', posterior: 'linear' },
])('with frozen noise, the gradient of every parameter matches finite differences: %j', async (chosen) => {
  const prepared = preparedWith(chosen);
  const start = shaken(blankStart(prepared, 1), 0.05);
  const at = (leaves) =>
    elboOf(
      elboTerms(
        mapTree(start, (_, i) => leaves[i]),
        randomKey(2),
        prepared,
      ),
    );
  const arrays = arraysOf(await evaluate(float64, start)).map((values, i) => ({
    data: [...values],
    shape: leavesOf(start)[i].shape,
  }));
  const expected = (await finiteDifferences(at, arrays)).flat();
  for (const { backend, tolerance } of backends) {
    const actual = await evaluate(backend, grad(at)(arrays.map(toTensor)));
    expectClose(
      actual.flatMap((values) => [...values]),
      expected,
      Math.max(1e-6, 50 * tolerance),
    );
  }
});
