import { toUserUnits } from '../../blocks/scaling';
import { evaluate, tensor, type Backend, type Tensor } from '../../engine';
import type { DynamicsModel } from '../../tasks/dynamics/types';
import type { Recorded } from './recorded';

/** A model's `transitionAt`, if it has one state and no control. `momentsAt` takes states [1, N] in the model's units. */
export function transitionCurve(
  { controls, scalings: [scaling] }: Recorded,
  states: number,
  backend: Backend,
  momentsAt: (states: Tensor) => { mean: Tensor; variance: Tensor; processVariance: Tensor },
): DynamicsModel['transitionAt'] {
  if (states > 1 || controls.width > 0) return undefined;
  const { centre, scale } = scaling;
  return async (at) => {
    const inputs = tensor(
      at.map((value) => (value - centre) / scale),
      [1, at.length],
    );
    const { mean, variance, processVariance } = await evaluate(backend, momentsAt(inputs));
    return {
      mean: toUserUnits(mean, scaling),
      sd: variance.map((value) => scale * Math.sqrt(value)),
      processSd: scale * Math.sqrt(processVariance[0]),
    };
  };
}
