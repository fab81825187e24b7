import type { View } from '../../data/views/view';
import { assertNumbersFit } from '../limits';

export function assertViewsFit(
  method: string,
  [first, second]: readonly View[],
  numbers: number,
  cure: string,
): void {
  assertNumbersFit(method, numbers, `${first.name} and ${second.name}`, cure);
}
