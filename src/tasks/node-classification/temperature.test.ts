import { expect, test } from 'vitest';
import { expectClose } from '../../../test/numeric';
import { bestTemperature, softened } from './temperature';

test('odds of 81 to 1 that are right three times in four need a temperature of 4', () => {
  const probabilities = new Float64Array(10).map((_, i) => (i % 2 ? 1 : 81) / 82);
  expect(bestTemperature(probabilities, Int32Array.of(0, 0, -1, 0, 1))).toBe(4);
  expect(bestTemperature(probabilities, Int32Array.of(0, 0, 0, 0, 0))).toBe(1);
  expectClose(softened(probabilities, 2, 4).slice(0, 2), [0.75, 0.25], 1e-12);
});
