import { expect, test } from 'vitest';
import { float64 } from '../../../../test/backends';
import { dot } from '../../../../test/dense';
import { expectClose } from '../../../../test/numeric';
import { evaluate, randomKey } from '../../../engine';
import { balancedDraws } from './draws';

test.each([1, 3, 10])(
  '%i balanced draws have mean 0 and mean square 1 in each row, and the rows are uncorrelated',
  async (count) => {
    const [size, width] = [4000, count + 1];
    const values = await evaluate(float64, balancedDraws(randomKey(count), size, count));
    const rows = Array.from({ length: size }, (_, i) => [...values.subarray(i * width, (i + 1) * width)]);
    expectClose(
      rows.map((row) => row.reduce((a, b) => a + b)),
      rows.map(() => 0),
      1e-12,
    );
    expectClose(
      rows.map((row) => dot(row, row)),
      rows.map(() => width),
      1e-12,
    );
    const correlation = dot(values.subarray(width), values.subarray(0, -width)) / values.length;
    expect(Math.abs(correlation)).toBeLessThan(4 / Math.sqrt(size * count));
  },
);
