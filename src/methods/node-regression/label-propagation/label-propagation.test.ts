import { describe, test } from 'vitest';
import { backends } from '../../../../test/backends';
import { dot, matrixOf } from '../../../../test/dense';
import { degreesOf, randomAdjacency } from '../../../../test/graphs';
import { fitOn, nodeData } from '../../../../test/node-problems';
import { expectClose, randomValues } from '../../../../test/numeric';

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('a path is filled in by straight lines, and its error bar is the leave-one-out error', async () => {
    const path = matrixOf(6, 6, (i, j) => Number(Math.abs(i - j) === 1));
    const { mean, sd } = await fitOn('label-propagation', nodeData(path, [0, NaN, 4, NaN, 2, NaN]), backend);
    expectClose(mean, [0, 2, 4, 3, 2, 2], 1e-7 + tolerance);
    // Left out in turn, the three values are predicted as 4, 1 and 4.
    expectClose(sd[1], Math.sqrt((16 + 9 + 4) / 3), 1e-7 + tolerance);
  });

  test.each([true, false])(
    'each hidden node is the mean of its neighbours (weighted: %s)',
    async (weighted) => {
      const adjacency = randomAdjacency(60, 2);
      const values = randomValues(60, 3).map((value, i) => (i % 4 === 1 ? value : NaN));
      const { mean } = await fitOn('label-propagation', nodeData(adjacency, values), backend, {
        settings: { weighted },
      });
      const used = weighted ? adjacency : adjacency.map((row) => row.map(Math.sign));
      expectClose(
        mean,
        values.map((value, i) => (i % 4 === 1 ? value : dot(used[i], mean) / degreesOf(used)[i])),
        1e-7 + tolerance,
      );
    },
  );
});
