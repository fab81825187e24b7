// Which steps are long enough to share among threads, and how they are cut.
import type { Lanes } from '../lanes';
import { emitInstructions } from '../plan/fuse';
import { workOf, type Fusion, type Plan, type Step } from '../plan/plan';
import { sizeOf } from '../shape';

/** In arithmetic operations, about 15 µs. A shorter part costs more to hand over than it saves. */
const SHORTEST_PART = 250_000;
/** What exp or log, and a load or a store, cost in such operations. */
const [SPECIAL_COST, MEMORY_COST] = [25, 2];
const FLOATS_PER_CACHE_LINE = 16;

export interface Cut {
  units: number;
  /** Of each part but the last. */
  length: number;
}

function costOfElement(fusion: Fusion): number {
  let cost = MEMORY_COST * fusion.stores.length;
  const counting = new Proxy({} as Lanes<number>, {
    get: (_, name) => () => (cost += name === 'exp' || name === 'log' ? SPECIAL_COST : 1),
  });
  emitInstructions(fusion, counting, ({ kind }) => (cost += kind === 'load' ? MEMORY_COST : 0));
  return cost;
}

function unitsOf(step: Exclude<Step, { kind: 'loop' }>): { units: number; cost: number; grain?: number } {
  if (step.kind === 'launch') {
    const { division, args } = step.launch;
    return division ? { ...division, units: Number(args[division.along]) } : { units: 1, cost: 0 };
  }
  const [units, ...inner] = step.fusion.shape;
  const grain = inner.length === 0 ? FLOATS_PER_CACHE_LINE : 1;
  return { units, cost: sizeOf(inner) * costOfElement(step.fusion), grain };
}

export function cutsOf(plan: Plan, mostParts: number): Map<Step, Cut> {
  const cuts = new Map<Step, Cut>();
  for (const step of mostParts > 1 ? workOf(plan.steps) : []) {
    const { units, cost, grain = 1 } = unitsOf(step);
    const parts = Math.min(mostParts, Math.floor((units * cost) / SHORTEST_PART));
    const length = Math.ceil(units / parts / grain) * grain;
    if (length < units) cuts.set(step, { units, length });
  }
  return cuts;
}
