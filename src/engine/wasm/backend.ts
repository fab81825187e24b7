import { assertFits, type Backend, type Executable } from '../backend';
import type { Precision } from '../lanes';
import { workOf, type Launch, type Plan, type Region, type Step } from '../plan/plan';
import { call, encodeModule, FunctionBuilder, get, i32 } from './encoding';
import { compileFusion } from './fusion';

const PAGE_BYTES = 65536;
const ARENA_LIMIT = 2 ** 32 - PAGE_BYTES;

const compiled = new Map<string, Promise<WebAssembly.Module>>();

function compileOnce(base64: string): Promise<WebAssembly.Module> {
  const module =
    compiled.get(base64) ?? WebAssembly.compile(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
  compiled.set(base64, module);
  return module;
}

function instantiateTwins(
  launches: readonly Launch[],
  precision: Precision,
  memory: WebAssembly.Memory,
): Promise<WebAssembly.ExportValue[]> {
  const instances = new Map<string, Promise<WebAssembly.Instance>>();
  return Promise.all(
    launches.map(async ({ twin }) => {
      if (!twin) throw new Error('A kernel has no WebAssembly twin');
      const [{ [precision]: source }, name] = twin;
      const instance =
        instances.get(source) ??
        compileOnce(source).then((module) => WebAssembly.instantiate(module, { env: { memory } }));
      instances.set(source, instance);
      return (await instance).exports[name];
    }),
  );
}

/** The whole plan as one module: its fused loops, and a `run(times)` that calls them and the kernels. */
async function link(plan: Plan, memory: WebAssembly.Memory): Promise<(times: number) => void> {
  const work = workOf(plan.steps);
  const launchSteps = work.filter((step) => step.kind === 'launch');
  const fusionSteps = work.filter((step) => step.kind === 'fusion');
  const functionIndex = new Map<Step, number>([...launchSteps, ...fusionSteps].map((step, i) => [step, i]));

  // Engines optimise a function between calls, so one turn of the plan is a function of its own.
  const turn = new FunctionBuilder();
  const emit = (step: Step): void => {
    if (step.kind === 'loop') {
      // The last word of a float holds its exponent.
      const goesOn =
        step.until && i32.isZeroAt(plan.addressOf(step.until) + step.until.slot.bytesPerElement - 4);
      turn.countTo(i32.constant(step.times), 1, () => step.body.forEach(emit), goesOn);
      return;
    }
    const args = step.kind === 'launch' ? Object.values(step.launch.args) : [];
    turn.emit(...args.map((arg) => i32.constant(typeof arg === 'number' ? arg : plan.addressOf(arg))));
    turn.emit(call(functionIndex.get(step) ?? 0));
  };
  plan.steps.forEach(emit);
  const run = new FunctionBuilder(1);
  run.countTo(get(0), 1, () => run.emit(call(functionIndex.size)));

  const launches = launchSteps.map((step) => step.launch);
  const bytes = encodeModule(
    launches.map((launch) => Object.keys(launch.args).length),
    [...fusionSteps.map((step) => compileFusion(step.fusion, plan)), turn, run],
  );
  const twins = await instantiateTwins(launches, plan.target.precision, memory);
  const { instance } = await WebAssembly.instantiate(bytes, {
    env: { memory },
    kernels: Object.fromEntries(twins.entries()),
  });
  return instance.exports.run as (times: number) => void;
}

async function load(plan: Plan): Promise<Executable> {
  assertFits(plan, ARENA_LIMIT, 'Use fewer samples or a smaller input.');
  const memory = new WebAssembly.Memory({ initial: Math.ceil(plan.bytes / PAGE_BYTES) + 1 });
  const run = await link(plan, memory);
  const viewOf = (region: Region): Uint32Array | Float32Array | Float64Array => {
    const place = [memory.buffer, plan.addressOf(region), region.size] as const;
    if (region.slot.dtype === 'uint') return new Uint32Array(...place);
    return plan.target.precision === 'float32' ? new Float32Array(...place) : new Float64Array(...place);
  };
  return {
    write: (region, values) => viewOf(region).set(values),
    run: async (times) => {
      if (times > 0) run(times);
    },
    read: async (regions) => regions.map((region) => new Float64Array(viewOf(region))),
    // The garbage collector frees the memory with the last reference to it.
    dispose: () => {},
  };
}

export function wasmBackend(precision: Precision = 'float32'): Backend {
  return {
    name: 'wasm',
    device: 'CPU, SIMD',
    isGpuHardware: false,
    precision,
    highestPrecision: 'float64',
    load,
  };
}
