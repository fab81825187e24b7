import fc from 'fast-check';
import { describe, test } from 'vitest';
import { backends, float32, float64 } from '../../../test/backends';
import { expectClose, expectGradients, randomArray, scalarOf, toTensor } from '../../../test/numeric';
import { evaluate, grad } from '../../engine';
import { gpConditional } from './conditional';

const arraysFor = (groups, count, depth, points) =>
  [
    [groups, count, depth],
    [groups, depth, points],
    [groups, count, count],
    [groups, count],
  ].map((shape, i) => randomArray(shape, i));
const both = (operands) => Object.values(gpConditional(...operands));

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('it equals its definition', async () => {
    const arrays = arraysFor(1, 2, 1, 19);
    const [z, s, W, v] = arrays.map(({ data }) => data);
    const features = s
      .map((at) => z.map((centre) => Math.exp(-((centre - at) ** 2) / 2)))
      .map(([c, d]) => [W[0] * c, W[2] * c + W[3] * d]);
    const [mean, explained] = await evaluate(backend, both(arrays.map(toTensor)));
    expectClose(
      mean,
      features.map(([a, b]) => v[0] * a + v[1] * b),
      tolerance,
    );
    expectClose(
      explained,
      features.map(([a, b]) => a * a + b * b),
      tolerance,
    );
  });

  test('its first and second derivatives match finite differences', () =>
    expectGradients(backend, both, arraysFor(2, 3, 2, 5), tolerance));
});

test('the fused kernel agrees with the formula at any size', () => {
  const upTo = (max) => fc.integer({ min: 1, max });
  const agrees = async (sizes) => {
    const operands = arraysFor(...sizes).map(toTensor);
    const all = [...both(operands), ...grad((given) => scalarOf(both(given)))(operands)];
    const [fused, plain] = [await evaluate(float32, all), await evaluate(float64, all)];
    fused.forEach((values, i) => expectClose(values, plain[i], 1e-4));
  };
  return fc.assert(fc.asyncProperty(fc.tuple(upTo(3), upTo(7), upTo(5), upTo(50)), agrees), {
    seed: 1,
    numRuns: 25,
  });
});
