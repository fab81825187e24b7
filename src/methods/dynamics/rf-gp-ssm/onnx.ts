import { mixtureOf } from '../../../blocks/distributions';
import { broadcastTo, concat, div, mapTree, mean, reshape, sub, type Tensor } from '../../../engine';
import { take } from '../../../kernels';
import type { OneStep } from '../one-step';
import { predictive, type Predictive, type Regression } from './regression';
import type { State } from './state';

/** Of the member `best` alone, since each member's states have coordinates of their own. */
export function oneStepOf({ members, degrees }: State, best: Tensor): OneStep {
  const [root, ...arrows] = mapTree(members.arrows, (x) => take(x, reshape(best, [1])));
  const owners = root.P.shape[1];
  /** From [inputs, 1] to [owners, outputs, 1]. */
  const through = (arrow: Regression, x: Tensor): Predictive =>
    mapTree(predictive(arrow, broadcastTo(reshape(x, [x.size]), [1, owners, x.size])), (part) =>
      reshape(part, [owners, part.shape[2], 1]),
    );
  return {
    states: root.weights.shape[3],
    description: 'One step of the first layer in the member with the most weight.',
    next(state, controls) {
      const { expected, spread } = through(root, concat([state, controls]));
      return mixtureOf(expected, div(spread, sub(degrees, 2)));
    },
    reading: (state) => arrows.reduce((x, arrow) => mean(through(arrow, x).expected, 0), state),
  };
}
