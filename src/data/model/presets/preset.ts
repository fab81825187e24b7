import type { Knob } from '../../knob';
import type { ModelFile } from '../model-file';

export interface Scenario {
  /** What the filters are told. */
  model: ModelFile;
  /** Where the simulated world differs from that. */
  truth?: Partial<ModelFile>;
  /** Groups of states that move independently. Each is simulated again until its first two stay in the range. */
  confined?: { groups: number[][]; range: [number, number] };
}

export interface ModelPreset<Name extends string = string> {
  title: string;
  credit: string;
  knobs: Record<Name, Knob>;
  /** `normal` draws what is random about the set-up itself. */
  build(knobs: Record<Name, number>, normal: () => number): Scenario;
}

export function numbered(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, i) => `${prefix}${i + 1}`);
}

export function byName<T>(
  names: readonly string[],
  value: (name: string, i: number) => T,
): Record<string, T> {
  return Object.fromEntries(names.map((name, i) => [name, value(name, i)]));
}
