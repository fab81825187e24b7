import { test } from 'vitest';
import { float64 } from '../../../test/backends';
import { expectClose } from '../../../test/numeric';
import { column, evaluate } from '../../engine';
import { delayMean } from './delays';

test('the hidden states take the last target, the control, and then older copies of both', async () => {
  expectClose(
    await evaluate(float64, delayMean(column([10, 2, 3, 4, 5]), column([7]), 1)),
    [9, 10, 7, 2, 3],
    1e-12,
  );
});
