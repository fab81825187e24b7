import type { Executable } from '../backend';
import type { Region } from '../plan/plan';
import type { Arrangement } from './arrange';
import { MAP_READ, USAGE, type ComputeDevice } from './device';
import { sourceOf, wordsFor } from './entry';
import { itemsOf, type Dispatch, type Nested } from './merge';
import type { Tuning } from './tuning';

const LONGEST_GRID = 65535;
/** In words. */
const BINDING_ALIGNMENT = 64;
const LARGEST_UNIFORM = 65536;
/** Long submissions trip the system's GPU watchdog and freeze the screen. */
const SUBMISSION_MILLISECONDS = 50;

interface Command {
  pipeline: GPUComputePipeline;
  bindings: GPUBindGroup;
  grid: [number, number];
}

/** The last submission of a run, which nobody has waited for. */
interface Pending {
  done?: Promise<void>;
}

function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

function gridFor(groups: number): [number, number] {
  const rows = Math.ceil(groups / LONGEST_GRID);
  return [Math.ceil(groups / rows), rows];
}

function* unroll(steps: readonly Nested<Dispatch>[], times: number): Generator<Dispatch> {
  for (let turn = 0; turn < times; turn++) {
    for (const step of steps) {
      if ('body' in step) yield* unroll(step.body, step.times);
      else yield step;
    }
  }
}

/** Copies the regions after each of `turns`, and fetches all the copies at once. A turn gives its work that is still under way. */
async function readBack(
  gpu: ComputeDevice,
  arena: GPUBuffer,
  plan: Arrangement,
  regions: readonly Region[],
  turns: readonly ((() => Promise<Pending>) | undefined)[],
): Promise<Float64Array[][]> {
  const starts = [0];
  for (const [i, region] of regions.entries()) starts.push(starts[i] + 4 * region.size);
  const placeOf = (turn: number, region: number): number => turn * starts[regions.length] + starts[region];
  const staging = gpu.device.createBuffer({
    size: placeOf(turns.length, 0) + 4,
    usage: USAGE.mapRead | USAGE.copyDestination,
  });
  const copy = (turn: number): Promise<void> =>
    gpu.checked(() => {
      const encoder = gpu.device.createCommandEncoder();
      regions.forEach((region, i) =>
        encoder.copyBufferToBuffer(arena, plan.addressOf(region), staging, placeOf(turn, i), 4 * region.size),
      );
      gpu.device.queue.submit([encoder.finish()]);
    });
  try {
    const pending: Promise<unknown>[] = [];
    for (const [turn, start] of turns.entries()) {
      const { done }: Pending = start ? await start() : {};
      const work = Promise.all([done, copy(turn)]);
      // A failure is reported below, not while a later turn is awaited.
      work.catch(() => {});
      pending.push(work);
    }
    await Promise.all([...pending, gpu.checked(() => staging.mapAsync(MAP_READ))]);
    const bytes = staging.getMappedRange();
    return turns.map((_, turn) =>
      regions.map(
        ({ slot, size }, i) =>
          new Float64Array(
            new (slot.dtype === 'uint' ? Uint32Array : Float32Array)(bytes, placeOf(turn, i), size),
          ),
      ),
    );
  } finally {
    staging.destroy();
  }
}

export async function loadPlan(
  gpu: ComputeDevice,
  plan: Arrangement,
  tuning: Tuning,
  onDispatch: (count: number) => void,
): Promise<Executable> {
  const { device } = gpu;
  const dispatches = itemsOf(plan.steps);
  const tables = dispatches.map((dispatch) => wordsFor(dispatch, tuning, plan.addressOf));
  const modules = [...new Set(dispatches.map(({ module }) => module))];
  const pipelines = await Promise.all(modules.map((module) => gpu.pipeline(sourceOf(module, tuning))));
  const offsets = [0];
  for (const [i, { words }] of tables.entries())
    offsets.push(offsets[i] + roundUp(words.length, BINDING_ALIGNMENT));
  const allWords = new Uint32Array(offsets[tables.length] + 1);
  tables.forEach(({ words }, i) => allWords.set(words, offsets[i]));

  const commands = new Map<Dispatch, Command>();
  const buffers = await gpu.checked(() => {
    const arena = device.createBuffer({
      size: plan.bytes + 4,
      usage: USAGE.storage | USAGE.copySource | USAGE.copyDestination,
    });
    const launches = device.createBuffer({
      size: allWords.byteLength,
      usage: USAGE.storage | USAGE.uniform | USAGE.copyDestination,
    });
    device.queue.writeBuffer(launches, 0, allWords);
    dispatches.forEach((dispatch, i) => {
      const { words, groups } = tables[i];
      const own = { buffer: launches, offset: 4 * offsets[i], size: words.byteLength };
      const entries = [
        { binding: 0, resource: own },
        { binding: 1, resource: { buffer: arena } },
        { binding: 2, resource: { ...own, size: Math.min(own.size, LARGEST_UNIFORM) } },
      ];
      commands.set(dispatch, {
        pipeline: pipelines[modules.indexOf(dispatch.module)],
        bindings: device.createBindGroup({ layout: gpu.bindings, entries }),
        grid: gridFor(groups),
      });
    });
    return { arena, launches };
  });

  const submit = (batch: readonly Command[]): Promise<void> =>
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

  let batchSize = 32;
  const start = async (times: number): Promise<Pending> => {
    let batch: Command[] = [];
    for (const dispatch of unroll(plan.steps, times)) {
      batch.push(commands.get(dispatch) as Command);
      if (batch.length < batchSize) continue;
      const started = performance.now();
      await submit(batch);
      const speedUp = SUBMISSION_MILLISECONDS / (performance.now() - started + 1);
      batchSize = Math.ceil(batchSize * Math.min(2, speedUp));
      batch = [];
    }
    return batch.length > 0 ? { done: submit(batch) } : {};
  };

  return {
    run: async (times) => (await start(times)).done,
    write: (region, values) => {
      const data = region.slot.dtype === 'uint' ? new Uint32Array(values) : new Float32Array(values);
      if (data.length > 0) device.queue.writeBuffer(buffers.arena, plan.addressOf(region), data);
    },
    read: async (regions) => (await readBack(gpu, buffers.arena, plan, regions, [undefined]))[0],
    runEach: (feeds, regions) => {
      const turns = feeds.map((feed) => () => {
        feed();
        return start(1);
      });
      return readBack(gpu, buffers.arena, plan, regions, turns);
    },
    dispose: () => Object.values(buffers).forEach((buffer) => buffer.destroy()),
  };
}
