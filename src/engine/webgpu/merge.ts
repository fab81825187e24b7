// Gathers independent launches into shared dispatches.
import { accessesOf, hazardsAmong, type Access } from './hazards';
import { hasFixedPlaces, type Module, type Modules } from './modules';
import type { Tuning } from './tuning';
import type { ShaderLaunch } from './variants';

export type Loop<Item> = { times: number; body: readonly Nested<Item>[] };
export type Nested<Item> = Item | Loop<Item>;

export interface Dispatch {
  module: Module;
  launches: ShaderLaunch[];
}

/** A dispatch this large gains nothing from company, and more would bring the watchdog nearer. */
const MOST_THREADS = 2 ** 20;

/** With each loop's body listed once. */
export function itemsOf<Item extends object>(steps: readonly Nested<Item>[]): Item[] {
  return steps.flatMap((step) => ('body' in step ? itemsOf(step.body) : [step]));
}

/** A loop may write a slot on one turn that it read on another, so no band is known. */
function accessesIn(step: Nested<ShaderLaunch>): Access[] {
  if (!('body' in step)) return accessesOf(step);
  return itemsOf(step.body).flatMap((launch) =>
    accessesOf(launch).map(({ slot, isWrite }) => ({ slot, isWrite })),
  );
}

/**
 * Takes the step with the longest chain of work behind it, and with it all of its module that are ready; the rest wait,
 * and gather company. `inOrder` merges only neighbours, which keeps values as short-lived as the plan made them.
 */
export function merge(
  steps: readonly Nested<ShaderLaunch>[],
  options: { modules: Modules; tuning: Tuning; inOrder: boolean },
): Nested<Dispatch>[] {
  const { modules, tuning, inOrder } = options;
  const needs = hazardsAmong(steps.map(accessesIn));
  const followers = steps.map((): number[] => []);
  const chain = steps.map(() => 0);
  for (let i = steps.length - 1; i >= 0; i--) {
    for (const earlier of needs[i]) {
      followers[earlier].push(i);
      chain[earlier] = Math.max(chain[earlier], chain[i] + 1);
    }
  }
  const ready = new Set(steps.flatMap((_, i) => (needs[i].size === 0 ? [i] : [])));
  const byUrgency = (a: number, b: number): number => (inOrder ? 0 : chain[b] - chain[a]) || a - b;

  const merged: Nested<Dispatch>[] = [];
  while (ready.size > 0) {
    const [leader, ...others] = [...ready].toSorted(byUrgency);
    const [first, taken] = [steps[leader], [leader]];
    if ('body' in first) merged.push({ times: first.times, body: merge(first.body, options) });
    else {
      const dispatch = { module: modules.of(first.shader), launches: [first] };
      const isOneEach = hasFixedPlaces(dispatch.module, tuning);
      let { threads } = first;
      for (const i of others) {
        const other = steps[i];
        if ('body' in other || modules.of(other.shader) !== dispatch.module) continue;
        if (threads + other.threads > MOST_THREADS || (inOrder && i !== leader + taken.length)) continue;
        if (isOneEach && dispatch.launches.some(({ shader }) => shader === other.shader)) continue;
        threads += other.threads;
        dispatch.launches.push(other);
        taken.push(i);
      }
      merged.push(dispatch);
    }
    for (const i of taken) {
      ready.delete(i);
      for (const later of followers[i])
        if (needs[later].delete(i) && needs[later].size === 0) ready.add(later);
    }
  }
  return merged;
}
