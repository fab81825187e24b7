// A fixed linear mean for a transition, under which the hidden states remember the recent past.
// An online method looks one step ahead, so no gradient could teach them that.
import { matmul, tensor, type Tensor } from '../../engine';
import { transitionInputs } from './ensemble';

const KEPT = 0.9;

/**
 * The first `targets` states keep most of themselves, which pulls a forecast back from where nothing is learned.
 * The others hold, in turn, the previous targets and the present controls,
 * and then those a step older. States are [states, N].
 */
export function delayMean(states: Tensor, controls: Tensor, targets: number): Tensor {
  const [[count], [controlCount]] = [states.shape, controls.shape];
  const [width, period] = [count + controlCount, targets + controlCount];
  const sourceOf = (state: number): number => {
    const slot = state - targets;
    if (slot < 0) return state;
    return slot < targets ? slot : slot < period ? count + slot - targets : state - period;
  };
  const shift = Float64Array.from(
    { length: count * width },
    (_, i) => Number(i % width === sourceOf(Math.floor(i / width))) * (i < targets * width ? KEPT : 1),
  );
  return matmul(tensor(shift, [count, width]), transitionInputs(states, controls));
}
