import type { PlanBuilder } from '../engine';

/** What one GPU thread may do in a dispatch: tens of milliseconds, far from the system's watchdog. */
const OPERATIONS_PER_DISPATCH = 2e6;

/** Cuts a sequential loop into the ranges that each dispatch runs. WebAssembly takes it in one. */
export function chunksOf(
  plan: PlanBuilder,
  steps: number,
  operationsPerStep: number,
): { first: number; end: number }[] {
  const length = plan.target.name === 'wasm' ? steps : Math.ceil(OPERATIONS_PER_DISPATCH / operationsPerStep);
  return Array.from({ length: steps && Math.ceil(steps / length) }, (_, i) => ({
    first: i * length,
    end: Math.min(steps, (i + 1) * length),
  }));
}

/** How many threads need working memory at once. */
export function workersOf(plan: PlanBuilder, threads: number): number {
  return plan.target.name === 'wasm' ? 1 : threads;
}
