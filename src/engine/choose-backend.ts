import { BackendError, type Backend } from './backend';
import type { BackendName } from './plan/plan';
import { wasmBackend } from './wasm/backend';
import type { Threads } from './wasm/threads';

export type BackendRequest = BackendName | 'auto';

/** The WebGPU back end, or the reason why there is none. */
export type GpuSource = () => Promise<Backend | string>;

/** Compiles the work that will fill most of a run. */
export type Probe = (backend: Backend) => Promise<{ run: (times: number) => Promise<void> } & Disposable>;

export interface Choice {
  backend: Backend;
  /** Why `auto` passed over WebGPU. */
  reason?: string;
}

const PROBE_MILLISECONDS = 40;

/** A short timing, after a step to warm up. */
export async function millisecondsPerStep(program: {
  run: (times: number) => Promise<void>;
}): Promise<number> {
  await program.run(1);
  for (let times = 1; ; times *= 4) {
    const started = performance.now();
    await program.run(times);
    const elapsed = performance.now() - started;
    if (elapsed >= PROBE_MILLISECONDS) return elapsed / times;
  }
}

async function timeOn(backend: Backend, probe: Probe): Promise<number> {
  using program = await probe(backend);
  return await millisecondsPerStep(program);
}

/** A back end asked for by name is used or refused. `auto` takes a real GPU unless a probe proves the CPU faster. */
export async function chooseBackend(
  request: BackendRequest,
  openGpu: GpuSource,
  probe: Probe | undefined,
  threads?: Threads,
): Promise<Choice> {
  const cpu = wasmBackend('float32', threads);
  if (request === 'wasm') return { backend: cpu };
  const gpu = await openGpu();
  if (request === 'webgpu') {
    if (typeof gpu === 'string')
      throw new BackendError(`The webgpu back end is not available: ${gpu}. Choose wasm or auto.`);
    return { backend: gpu };
  }
  if (typeof gpu === 'string') return { backend: cpu, reason: gpu };
  if (!gpu.isGpuHardware)
    return { backend: cpu, reason: 'WebGPU runs only in software here, which is slower' };
  if (!probe) return { backend: gpu };
  try {
    const isGpuFaster = (await timeOn(gpu, probe)) <= (await timeOn(cpu, probe));
    return isGpuFaster
      ? { backend: gpu }
      : { backend: cpu, reason: 'the CPU is faster than the GPU for this run' };
  } catch (error) {
    if (error instanceof BackendError) return { backend: cpu, reason: 'the GPU cannot hold this run' };
    throw error;
  }
}
