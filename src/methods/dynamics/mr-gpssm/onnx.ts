import { addAll, concat, randomKey, slice } from '../../../engine';
import type { OneStep } from '../one-step';
import { varianceOf } from '../transition';
import type { MrSettings } from '.';
import { driftOf, eulerStep, type Component } from './component';

/** The components' states stand end to end, and each takes one Euler step of a row's length. */
export function oneStepOf(
  parts: readonly { component: Component; resolution: number }[],
  targets: number,
  settings: MrSettings,
): OneStep {
  const width = parts[0].component.logProcessSd.size;
  return {
    states: parts.length * width,
    next(state, controls) {
      const steps = parts.map(({ component, resolution }, l) => {
        const drift = driftOf(component, randomKey(0), 1, { ...settings, sampling: 'each-step' });
        return eulerStep(
          varianceOf(component.logProcessSd),
          drift,
          1 / resolution,
        )(slice(state, l * width, (l + 1) * width), controls);
      });
      return {
        mean: concat(steps.map(({ mean }) => mean)),
        variance: concat(steps.map(({ variance }) => variance)),
      };
    },
    reading: (state) => addAll(...parts.map((_, l) => slice(state, l * width, l * width + targets))),
  };
}
