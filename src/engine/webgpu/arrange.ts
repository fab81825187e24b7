// From a plan to the dispatches that carry it out, and the arena that they need. No device is involved.
import { layOut } from '../plan/memory';
import { workOf, type Plan, type Region, type Step } from '../plan/plan';
import { fusionLaunch } from './fusion';
import { itemsOf, merge, type Dispatch, type Nested } from './merge';
import type { Modules } from './modules';
import type { Tuning } from './tuning';
import { variantOf, type ShaderLaunch } from './variants';

/** Reordering keeps more values alive at once. Past both of these, the plan's own order is kept. */
const FREE_BYTES = 32 * 2 ** 20;
const MOST_GROWTH = 1.1;

export interface Arrangement extends Pick<Plan, 'bytes' | 'addressOf'> {
  steps: Nested<Dispatch>[];
}

/** A dispatch as one step, so that no two of its slots share an address. */
function asStep(step: Nested<Dispatch>): Step {
  if ('body' in step) return { kind: 'loop', times: step.times, body: step.body.map(asStep) };
  const all = step.launches.flatMap(({ args }) => Object.values(args));
  return { kind: 'launch', launch: { threads: 1, args: Object.fromEntries(all.entries()) } };
}

export function arrange(plan: Plan, tuning: Tuning, modules: Modules, limit = Infinity): Arrangement {
  const fused = new Map<Step, ShaderLaunch>(
    workOf(plan.steps).flatMap((step) => (step.kind === 'fusion' ? [[step, fusionLaunch(step.fusion)]] : [])),
  );
  modules.pack(
    [...fused.values()].map(({ shader }) => shader),
    tuning,
  );
  const lower = (step: Step): Nested<ShaderLaunch>[] => {
    if (step.kind === 'loop') return [{ times: step.times, body: step.body.flatMap(lower) }];
    return step.kind === 'launch' ? variantOf(step.launch, tuning) : [fused.get(step) as ShaderLaunch];
  };
  const launches = plan.steps.flatMap(lower);

  const attempt = (inOrder: boolean): Arrangement => {
    const steps = merge(launches, { modules, tuning, inOrder });
    const { bytes, addresses } = layOut(steps.map(asStep), plan.persistent);
    const addressOf = ({ slot, offset }: Region): number => (addresses.get(slot) ?? 0) + 4 * offset;
    return { steps, bytes, addressOf };
  };
  const reordered = attempt(false);
  return reordered.bytes <= Math.min(limit, Math.max(FREE_BYTES, MOST_GROWTH * plan.bytes))
    ? reordered
    : attempt(true);
}

/** In one run of the plan. */
export function dispatchCount(steps: readonly Nested<Dispatch>[]): number {
  return steps.reduce(
    (total, step) => total + ('body' in step ? step.times * dispatchCount(step.body) : 1),
    0,
  );
}

export function pipelineCount(steps: readonly Nested<Dispatch>[]): number {
  return new Set(itemsOf(steps).map(({ module }) => module)).size;
}
