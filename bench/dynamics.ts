import { plantSeries } from '../scripts/reproduce/dynamics/series';
import { nodeHost } from '../src/cli/host';
import { wasmBackend, type Backend } from '../src/engine';
import type { Settings } from '../src/methods/method';
import { methodById } from '../src/methods/registry';
import { Run } from '../src/notebook/run';

const LENGTHS = [400, 3200];
/** Of the growth in length. Caches make long series a little dearer. */
const MOST_GROWTH = 1.5;

/** A few steps, each over the whole series where the method allows that. */
const BRIEF: Record<string, Settings> = {
  envi: { steps: 40, batch: 1_000_000 },
  tgpssm: { steps: 20, pretraining: 10, batch: 1_000_000 },
  ffvd: { steps: 20 },
  // One window spans the series, so the banded algebra does too.
  'laplace-gpssm': { steps: 5, draws: 2, window: 10_000 },
  'mr-gpssm': { steps: 40, cycles: 1, resolutions: '4,1' },
};

/** Training and one draft of the predictions, with the largest arena that they needed. */
async function cost(id: string, rows: number): Promise<{ seconds: number; bytes: number }> {
  const wasm = wasmBackend();
  let bytes = 0;
  const backend: Backend = {
    ...wasm,
    load: (plan) => {
      bytes = Math.max(bytes, plan.bytes);
      return wasm.load(plan);
    },
  };
  const cell = {
    type: 'run',
    id,
    data: id,
    method: id,
    preset: 'quick',
    settings: BRIEF[id],
    seed: 0,
    backend: 'webgpu',
  } as const;
  const data = await plantSeries('heater', { rows, hidden: 30 });
  const started = performance.now();
  using run = await Run.open({ ...cell, baselines: [] }, methodById(id), data, {
    ...nodeHost(),
    openGpu: async () => backend,
  });
  await run.trainToEnd();
  await run.assess('draft');
  return { seconds: (performance.now() - started) / 1000, bytes };
}

export async function dynamicsScaling(): Promise<boolean> {
  const growth = LENGTHS[1] / LENGTHS[0];
  console.log(
    `Learning dynamics from ${growth} times the rows (at most ${MOST_GROWTH * growth} times the cost)`,
  );
  let isLinear = true;
  for (const id of Object.keys(BRIEF)) {
    await cost(id, LENGTHS[0]);
    const [short, long] = [await cost(id, LENGTHS[0]), await cost(id, LENGTHS[1])];
    const [time, memory] = [long.seconds / short.seconds, long.bytes / short.bytes];
    console.log(`  ${id}: ${time.toFixed(1)} times the time, ${memory.toFixed(1)} times the memory`);
    isLinear &&= Math.max(time, memory) <= MOST_GROWTH * growth;
  }
  return isLinear;
}
