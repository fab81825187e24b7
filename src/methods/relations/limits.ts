import { InputError } from '../../data/errors';
import type { View } from '../../data/views/view';

/** With their gradients and temporaries, this many numbers fit the 2 GiB that a plan may have. */
const MOST_NUMBERS = 60_000_000;

/** `cure` is a sentence. */
export function assertViewsFit(
  method: string,
  [first, second]: readonly View[],
  numbers: number,
  cure: string,
): void {
  if (numbers > MOST_NUMBERS)
    throw new InputError(
      `${method} would keep ${Math.ceil(numbers / 1e6)} million numbers for ${first.name} and ${second.name}, and its limit is ${MOST_NUMBERS / 1e6} million. ${cure}`,
    );
}
