import type { Executable } from '../backend';
import { workOf, type Launch, type Plan, type Region, type Step } from '../plan/plan';
import { MAP_READ, USAGE, type ComputeDevice } from './device';
import { fusionLaunch } from './fusion';

const WORKGROUP_SIZE = 64;
const LONGEST_GRID = 65535;
const UNIFORM_ALIGNMENT = 256;
/** Long submissions trip the system's GPU watchdog and freeze the screen. */
const SUBMISSION_MILLISECONDS = 50;

interface Dispatch {
  pipeline: GPUComputePipeline;
  bindings: GPUBindGroup;
  grid: [number, number];
}

function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** The prelude's `Launch` struct: the shader's `Params`, then the thread count on a 16-byte boundary. */
function uniformWords({ shader = '', args, threads }: Launch, plan: Plan): Uint32Array {
  const fields = /struct Params \{([^}]*)\}/.exec(shader.replaceAll(/\/\/.*/g, ''))?.[1].match(/\w+(?=:)/g);
  if (!fields) throw new Error('A kernel has no shader with a Params struct');
  const words = new Uint32Array(roundUp(fields.length, 4) + 4);
  fields.forEach((name, i) => {
    if (!(name in args)) throw new Error(`A shader's parameter ${name} was not given`);
    const arg = args[name];
    words[i] = typeof arg === 'number' ? arg : plan.addressOf(arg) / 4;
  });
  words[words.length - 4] = threads;
  return words;
}

function gridFor(threads: number): [number, number] {
  const groups = Math.ceil(threads / WORKGROUP_SIZE);
  const rows = Math.ceil(groups / LONGEST_GRID);
  return [Math.ceil(groups / rows), rows];
}

function* unroll(steps: readonly Step[], times: number): Generator<Step> {
  for (let turn = 0; turn < times; turn++) {
    for (const step of steps) {
      if (step.kind === 'loop') yield* unroll(step.body, step.times);
      else yield step;
    }
  }
}

async function readBack(
  gpu: ComputeDevice,
  arena: GPUBuffer,
  plan: Plan,
  regions: readonly Region[],
): Promise<Float64Array[]> {
  const starts = [0];
  for (const [i, region] of regions.entries()) starts.push(starts[i] + 4 * region.size);
  const staging = gpu.device.createBuffer({
    size: starts[regions.length] + 4,
    usage: USAGE.mapRead | USAGE.copyDestination,
  });
  try {
    await gpu.checked(() => {
      const encoder = gpu.device.createCommandEncoder();
      regions.forEach((region, i) =>
        encoder.copyBufferToBuffer(arena, plan.addressOf(region), staging, starts[i], 4 * region.size),
      );
      gpu.device.queue.submit([encoder.finish()]);
      return staging.mapAsync(MAP_READ);
    });
    const bytes = staging.getMappedRange();
    return regions.map(
      ({ slot, size }, i) =>
        new Float64Array(new (slot.dtype === 'uint' ? Uint32Array : Float32Array)(bytes, starts[i], size)),
    );
  } finally {
    staging.destroy();
  }
}

export async function loadPlan(
  gpu: ComputeDevice,
  plan: Plan,
  onDispatch: (count: number) => void,
): Promise<Executable> {
  const { device } = gpu;
  const work = workOf(plan.steps);
  const launches = work.map((step) => (step.kind === 'launch' ? step.launch : fusionLaunch(step.fusion)));
  const parameters = launches.map((launch) => uniformWords(launch, plan));
  const pipelines = await Promise.all(launches.map((launch) => gpu.pipeline(launch.shader ?? '')));
  const offsets = [0];
  for (const [i, words] of parameters.entries())
    offsets.push(offsets[i] + roundUp(words.byteLength, UNIFORM_ALIGNMENT));

  const dispatches = new Map<Step, Dispatch>();
  const buffers = await gpu.checked(() => {
    const arena = device.createBuffer({
      size: plan.bytes + 4,
      usage: USAGE.storage | USAGE.copySource | USAGE.copyDestination,
    });
    const uniforms = device.createBuffer({
      size: offsets[work.length] + 4,
      usage: USAGE.uniform | USAGE.copyDestination,
    });
    work.forEach((step, i) => {
      device.queue.writeBuffer(uniforms, offsets[i], parameters[i]);
      const entries = [
        { binding: 0, resource: { buffer: uniforms, offset: offsets[i], size: parameters[i].byteLength } },
        { binding: 1, resource: { buffer: arena } },
      ];
      const bindings = device.createBindGroup({ layout: gpu.bindings, entries });
      dispatches.set(step, { pipeline: pipelines[i], bindings, grid: gridFor(launches[i].threads) });
    });
    return { arena, uniforms };
  });

  const submit = (batch: readonly Dispatch[]): Promise<void> =>
    gpu.checked(() => {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (const { pipeline, bindings, grid } of batch) {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bindings);
        pass.dispatchWorkgroups(...grid);
      }
      pass.end();
      device.queue.submit([encoder.finish()]);
      onDispatch(batch.length);
      return device.queue.onSubmittedWorkDone();
    });

  let batchSize = 64;
  const run = async (times: number): Promise<void> => {
    let batch: Dispatch[] = [];
    for (const step of unroll(plan.steps, times)) {
      const dispatch = dispatches.get(step);
      if (dispatch) batch.push(dispatch);
      if (batch.length < batchSize) continue;
      const started = performance.now();
      await submit(batch);
      const speedUp = SUBMISSION_MILLISECONDS / (performance.now() - started + 1);
      batchSize = Math.ceil(batchSize * Math.min(2, speedUp));
      batch = [];
    }
    if (batch.length > 0) await submit(batch);
  };

  return {
    run,
    write: (region, values) => {
      const data = region.slot.dtype === 'uint' ? new Uint32Array(values) : new Float32Array(values);
      if (data.length > 0) device.queue.writeBuffer(buffers.arena, plan.addressOf(region), data);
    },
    read: (regions) => readBack(gpu, buffers.arena, plan, regions),
    dispose: () => Object.values(buffers).forEach((buffer) => buffer.destroy()),
  };
}
