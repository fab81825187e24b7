import type { ClassProblem } from '../../tasks/node-classification/types';
import { assertNetworkFits, type Footprint } from '../limits';

export function assertFits(method: string, problem: ClassProblem, footprint: Footprint): void {
  assertNetworkFits(method, problem, footprint, 'Use fewer hidden units or layers, or label-spreading.');
}
