// What a method asks of a GPU, from its plans alone: nothing is compiled or computed.
import { nodeHost } from '../../src/cli/host';
import { BackendError, type Backend } from '../../src/engine';
import type { Plan, Region, Slot } from '../../src/engine/plan/plan';
import { methodById } from '../../src/methods/registry';
import { dataCellOf, runCells, type Notebook } from '../../src/notebook/document';
import { loadData } from '../../src/notebook/load-data';
import { Run } from '../../src/notebook/run';
import { demos } from '../../src/ui/gallery/demos';

/** A method that waits for its numbers to settle would never end. */
const MOST_CALLS = 400;

/** How often a plan was run, and how often its results were waited for. */
export interface Use {
  plan: Plan;
  steps: number;
  readBacks: number;
}

/** A read gives what was last written there, or else a plausible number. */
function idleGpu(uses: Use[]): Backend {
  let calls = 0;
  return {
    name: 'webgpu',
    device: 'none',
    isGpuHardware: true,
    precision: 'float32',
    highestPrecision: 'float32',
    load: async (plan) => {
      const use = { plan, steps: 0, readBacks: 0 };
      uses.push(use);
      const written = new Map<Slot, ArrayLike<number>>();
      const run = async (times: number): Promise<void> => {
        if (++calls > MOST_CALLS) throw new BackendError('The dry run has seen enough');
        use.steps += times;
      };
      const read = async (regions: readonly Region[]): Promise<Float64Array[]> => {
        use.readBacks++;
        return regions.map(({ slot, size }) =>
          Float64Array.from(written.get(slot) ?? new Float64Array(size).fill(0.5)),
        );
      };
      return {
        write: ({ slot }, values) => void written.set(slot, values),
        run,
        read,
        runEach: async (feeds, regions) => {
          await run(feeds.length);
          const arrays = await read(regions);
          return feeds.map(() => arrays);
        },
        dispose: () => {},
      };
    },
  };
}

/** The method's own demo, or else one where it is a baseline, or else the first of its task. */
function notebookFor(id: string): Notebook {
  const running = demos.flatMap(({ notebook }) => runCells(notebook).map((cell) => ({ notebook, cell })));
  const found =
    running.find(({ cell }) => cell.method === id) ??
    running.find(({ cell }) => cell.baselines?.includes(id)) ??
    running.find(({ cell }) => methodById(cell.method).task === methodById(id).task);
  if (!found) throw new Error(`No demo has data for ${id}`);
  return found.notebook;
}

/** The plans that a method runs while it trains on the data of a demo. */
export async function dryRun(id: string): Promise<Use[]> {
  const [method, notebook] = [methodById(id), notebookFor(id)];
  const [given] = runCells(notebook);
  const settings = given.method === id ? given.settings : {};
  const uses: Use[] = [];
  const host = { ...nodeHost(), openGpu: async () => idleGpu(uses) };
  const data = await loadData(dataCellOf(notebook, given), method.task, host, given.seed);
  using run = await Run.open({ ...given, method: id, settings, backend: 'webgpu' }, method, data, host);
  // Made-up numbers may stop a method early, but only after it has shown its step.
  await run
    .trainToEnd()
    .then(() => (uses.every(({ steps }) => steps === 0) ? run.assess('draft') : undefined))
    .catch((error: unknown) => {
      if (uses.length === 0) throw error;
    });
  return uses.filter(({ steps }) => steps > 0);
}
