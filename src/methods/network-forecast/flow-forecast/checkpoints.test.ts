import { expect, test } from 'vitest';
import { checkpointKeeper } from './checkpoints';

test.each([
  ['a lucky early score does not beat the trained network', [7, 4.3, 5.2, 4.5], [0, 1, 1, 3]],
  ['a network that gets clearly worse is not kept', [5, 4, 4.3, 4.6, 6], [0, 1, 2, 2, 2]],
  ['with nothing to validate on the latest is kept', [NaN, NaN], [0, 1]],
])('%s', (_, errors, kept) => {
  const keep = checkpointKeeper();
  expect(errors.map((error, step) => keep(step, error))).toEqual(kept);
});
