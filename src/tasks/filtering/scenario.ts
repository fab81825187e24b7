import { presetFile } from '../../data/model/model-file';
import { resolvePreset } from '../../data/model/presets';
import type { Scenario } from '../../data/model/presets/preset';
import { checked } from '../../data/model/read-model';
import { parseJson } from '../../data/text/json';
import { HostRandom } from '../../engine';

/** The model that a file describes, with a preset written out. */
export function scenarioOf(file: string, text: string, seed: number): Scenario {
  const json = parseJson(file, text);
  if (typeof json !== 'object' || json === null || !('preset' in json))
    return { model: json as Scenario['model'] };
  const chosen = checked(file, presetFile, json);
  const { preset, knobs } = resolvePreset(file, chosen.preset, chosen.knobs);
  const random = new HostRandom(seed, 'scenario');
  return preset.build(knobs, () => random.normal());
}
