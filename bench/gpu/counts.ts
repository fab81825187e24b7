// What each method's step asks of a real GPU. These are counts from its plans, and hold for any device.
import { arrange, dispatchCount, pipelineCount } from '../../src/engine/webgpu/arrange';
import { itemsOf, type Dispatch, type Nested } from '../../src/engine/webgpu/merge';
import { Modules } from '../../src/engine/webgpu/modules';
import { HARDWARE_TUNING } from '../../src/engine/webgpu/tuning';
import { methods } from '../../src/methods/registry';
import { dryRun } from './dry-run';

export type Counts = Record<'launches' | 'dispatches' | 'kernels' | 'pipelines' | 'readBacks', number>;

function launchCount(steps: readonly Nested<Dispatch>[]): number {
  return steps.reduce(
    (total, step) => total + ('body' in step ? step.times * launchCount(step.body) : step.launches.length),
    0,
  );
}

/** For one step of the plan that launches the most over the training, if the method has any. */
export async function countsOf(id: string): Promise<Counts | undefined> {
  const all = (await dryRun(id)).map(({ plan, steps: times, readBacks }) => {
    const { steps } = arrange(plan, HARDWARE_TUNING, new Modules());
    const counts = {
      launches: launchCount(steps),
      dispatches: dispatchCount(steps),
      kernels: new Set(itemsOf(steps).flatMap(({ launches }) => launches.map(({ shader }) => shader))).size,
      pipelines: pipelineCount(steps),
      readBacks: readBacks / times,
    };
    return { counts, total: times * counts.launches };
  });
  return all.toSorted((a, b) => b.total - a.total).at(0)?.counts;
}

function printRow(name: string, cells: (string | number)[]): void {
  console.log(`  ${name.padEnd(22)}${cells.map((cell) => String(cell).padStart(12)).join('')}`);
}

export async function gpuCounts(): Promise<boolean> {
  console.log(
    'Each method’s step on WebGPU, on the data of its demo. Launches share dispatches, and kernels share pipelines.',
  );
  printRow('method', ['launches', 'dispatches', 'kernels', 'pipelines', 'read-backs']);
  for (const { id } of methods) {
    const counts = await countsOf(id);
    printRow(id, counts ? Object.values(counts).map((count) => Number(count.toFixed(3))) : ['none']);
  }
  return true;
}
