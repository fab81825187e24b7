import type { Tensor, Tree } from '../../engine';
import type { Gaussian } from './gaussian';
import type { Report } from './report';
import type { Row } from './row';

/** A filter is two pure functions. The caller owns the loop. */
export interface Filter<State extends Tree> {
  /** Whether it sees a mixture's components, or one Gaussian with their overall moments. */
  keepsMixtures?: boolean;
  /** The initial distribution is a batch of one. */
  start(initial: Gaussian, key: Tensor): State;
  step(state: State, row: Row, key: Tensor): { state: State; report: Report };
}
