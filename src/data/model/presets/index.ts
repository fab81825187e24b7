import { quote } from '../../errors';
import { ModelError } from '../model-error';
import { linearMixture, nonlinearMixture } from './mixtures';
import type { ModelPreset } from './preset';
import { beacons, localLevel, pendulum } from './small';
import { acoustic, countNetwork, sensorNetwork } from './tracking';

export const modelPresets = new Map<string, ModelPreset>([
  ['local-level', localLevel],
  ['pendulum', pendulum],
  ['beacons', beacons],
  ['acoustic', acoustic],
  ['sensor-network', sensorNetwork],
  ['count-network', countNetwork],
  ['linear-mixture', linearMixture],
  ['nonlinear-mixture', nonlinearMixture],
]);

/** A preset, and the value of each of its knobs. */
export function resolvePreset(
  file: string,
  id: string,
  chosen: Record<string, number>,
): { preset: ModelPreset; knobs: Record<string, number> } {
  const preset = modelPresets.get(id);
  if (!preset)
    throw new ModelError(
      file,
      'preset',
      `there is no preset ${quote(id)}; choose one of ${[...modelPresets.keys()].join(', ')}`,
    );
  for (const [name, value] of Object.entries(chosen)) {
    if (!Object.hasOwn(preset.knobs, name))
      throw new ModelError(
        file,
        `knobs.${name}`,
        `${id} has only the knobs ${Object.keys(preset.knobs).join(', ')}`,
      );
    const { minimum, maximum, isWhole } = preset.knobs[name];
    if (value < minimum || value > maximum || (isWhole && !Number.isInteger(value))) {
      throw new ModelError(
        file,
        `knobs.${name}`,
        `it must be a ${isWhole ? 'whole ' : ''}number from ${minimum} to ${maximum}, not ${value}`,
      );
    }
  }
  return {
    preset,
    knobs: Object.fromEntries(
      Object.entries(preset.knobs).map(([name, { value }]) => [name, chosen[name] ?? value]),
    ),
  };
}
