// How the cost of a run grows with the length of its series.
import { nodeHost } from '../src/cli/host';
import { wasmBackend, type Backend } from '../src/engine';
import type { Settings } from '../src/methods/method';
import { methodById } from '../src/methods/registry';
import type { LoadedData } from '../src/notebook/load-data';
import { Run } from '../src/notebook/run';
import { cpuMilliseconds } from './timing';

/** Of the growth in length. Caches make long series a little dearer. */
const MOST_GROWTH = 1.5;

/** Training and one draft of the predictions, in CPU time, with the largest arena that they needed. */
async function cost(
  id: string,
  settings: Settings,
  data: LoadedData,
): Promise<{ seconds: number; bytes: number }> {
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
    settings,
    seed: 0,
    backend: 'webgpu',
  } as const;
  const started = cpuMilliseconds();
  using run = await Run.open({ ...cell, baselines: [] }, methodById(id), data, {
    ...nodeHost(),
    openGpu: async () => backend,
  });
  await run.trainToEnd();
  await run.assess('draft');
  return { seconds: (cpuMilliseconds() - started) / 1000, bytes };
}

/** `brief` has the settings of each method. If `setting` is given, it takes each length too. */
export async function growsLinearly(
  work: string,
  lengths: readonly number[],
  brief: Record<string, Settings>,
  dataOf: (rows: number) => Promise<LoadedData>,
  setting?: string,
): Promise<boolean> {
  const growth = lengths[1] / lengths[0];
  console.log(
    `${work} from ${growth} times the ${setting ?? 'rows'} (at most ${MOST_GROWTH * growth} times the cost)`,
  );
  let isLinear = true;
  for (const [id, settings] of Object.entries(brief)) {
    const costAt = async (length: number): ReturnType<typeof cost> =>
      cost(id, setting ? { ...settings, [setting]: length } : settings, await dataOf(length));
    await costAt(lengths[0]);
    const [short, long] = [await costAt(lengths[0]), await costAt(lengths[1])];
    const [time, memory] = [long.seconds / short.seconds, long.bytes / short.bytes];
    console.log(
      `  ${id}: ${time.toFixed(1)} times the time, ${memory.toFixed(1)} times the memory, to ${long.seconds.toFixed(1)} s and ${(long.bytes / 1e6).toFixed(1)} MB`,
    );
    isLinear &&= Math.max(time, memory) <= MOST_GROWTH * growth;
  }
  return isLinear;
}
