import type { LinkProblem } from '../../tasks/link-prediction/types';
import { assertNetworkFits, type Footprint } from '../limits';

export function assertFits(method: string, problem: LinkProblem, footprint: Footprint): void {
  assertNetworkFits(method, problem, footprint, 'Use fewer hidden units or partners, or adamic-adar.');
}
