import { test } from 'vitest';
import { expectClose } from '../../../test/numeric';
import { contextAt } from './windows';

test('past the end of the file the clock runs on and a covariate keeps its last value', () => {
  const problem = { sites: ['a'], covariates: [{ values: [3, 4] }], dayShare: [0.75, 0] };
  expectClose(contextAt(problem, [2, 3, 4]), [1, 4, 1, 0, 1, 4, 0, -1, 1, 4, -1, 0], 1e-12);
});
