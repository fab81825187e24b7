import fc from 'fast-check';
import { test } from 'vitest';
import { backends } from '../../../test/backends';
import { expectClose, expectGradients, randomArray, toTensor } from '../../../test/numeric';
import { compile, constantsLike, square } from '../../engine';
import { emptyGroups, groupValues, sumByRow, toItems } from './groups';

const [ITEMS, ROWS, WIDTH] = [100, 5, 3];

test.each(backends)(
  'one program sums and reads by any grouping, with empty and long rows, on $label',
  async ({ backend, tolerance }) => {
    const [byItem, byRow] = [randomArray([ITEMS, WIDTH], 1), randomArray([ROWS, WIDTH], 2)];
    using program = await compile(backend, emptyGroups(ITEMS, ROWS), (groups) => ({
      state: groups,
      output: [sumByRow(groups, toTensor(byItem)), toItems(groups, toTensor(byRow))],
    }));
    const groupings = fc
      .uniqueArray(fc.nat(ROWS - 1), { minLength: 1 })
      .chain((used) => fc.array(fc.constantFrom(...used), { minLength: ITEMS, maxLength: ITEMS }));
    await fc.assert(
      fc.asyncProperty(groupings, async (rowOf) => {
        program.assign((groups) => groups, groupValues(Float64Array.from(rowOf), ROWS));
        await program.run();
        const [sums, read] = await program.output();
        const expected = new Float64Array(ROWS * WIDTH);
        byItem.data.forEach(
          (value, i) => (expected[rowOf[Math.floor(i / WIDTH)] * WIDTH + (i % WIDTH)] += value),
        );
        expectClose(sums, expected, tolerance);
        expectClose(
          read,
          rowOf.flatMap((row) => Array.from(byRow.data.slice(row * WIDTH, (row + 1) * WIDTH))),
          tolerance,
        );
      }),
    );
  },
);

test.each(backends)('both have first and second gradients on $label', ({ backend, tolerance }) => {
  const groups = constantsLike(emptyGroups(4, 3), groupValues(Float64Array.of(2, 0, 2, 2), 3));
  return expectGradients(
    backend,
    ([x]) => [square(sumByRow(groups, square(toItems(groups, x))))],
    [randomArray([3, 2], 3)],
    tolerance,
  );
});
