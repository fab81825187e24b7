import { assertFits, type Backend, type Executable } from '../backend';
import type { Precision } from '../lanes';
import type { Plan, Region, Step } from '../plan/plan';
import { arenaOfItsOwn, Heap, PAGE_BYTES, type Arena } from './heap';
import { link } from './link';
import { cutsOf, type Cut } from './parts';
import type { Modules, Part } from './thread-listener';
import type { Crew, Threads } from './threads';

const ARENA_LIMIT = 2 ** 32 - PAGE_BYTES;
/** A smaller plan can wait for the garbage collector. */
const LARGE_ARENA = 2 ** 24;

/** It is freed with the last plan in it, when the garbage collector comes. */
let unshared: WeakRef<Heap> | undefined;

/** A plan that nobody disposes of still gives its place back. */
const forgotten = new FinalizationRegistry<() => void>((dispose) => dispose());

function unsharedArena(bytes: number): Arena {
  if (bytes < LARGE_ARENA) return arenaOfItsOwn(bytes);
  const heap = unshared?.deref() ?? new Heap(false);
  unshared = new WeakRef(heap);
  return heap.allocate(bytes) ?? arenaOfItsOwn(bytes);
}

function placeOf(plan: Plan, threads?: Threads): { arena: Arena; cuts: Map<Step, Cut>; crew?: Crew } {
  const cuts = cutsOf(plan, threads?.mostParts ?? 1);
  const crew = cuts.size > 0 ? threads?.crew : undefined;
  const arena = crew?.heap.allocate(plan.bytes);
  return arena ? { arena, cuts, crew } : { arena: unsharedArena(plan.bytes), cuts: new Map() };
}

async function instantiate(
  { plan, kernels }: Modules,
  { memory }: Arena,
  share: (step: number, units: number, length: number) => void,
): Promise<WebAssembly.Exports> {
  const env = { memory };
  const instances = new Map<WebAssembly.Module, WebAssembly.Instance>();
  for (const module of new Set(kernels.map(([source]) => source)))
    instances.set(module, await WebAssembly.instantiate(module, { env }));
  const twins = kernels.flatMap(([module, name]) => instances.get(module)?.exports[name] ?? []);
  const calls = Object.fromEntries([share, ...twins].entries());
  return (await WebAssembly.instantiate(plan, { env, calls })).exports;
}

async function load(given: Plan, threads?: Threads): Promise<Executable> {
  assertFits(given, ARENA_LIMIT, 'Use fewer samples or a smaller input.');
  const { arena, cuts, crew } = placeOf(given, threads);
  const plan = { ...given, addressOf: (region: Region) => arena.start + given.addressOf(region) };
  const { modules, entry } = await link(plan, cuts);
  const id = crew?.load(modules) ?? 0;
  const exports: WebAssembly.Exports = await instantiate(modules, arena, (step, units, length) =>
    crew?.share(id, step, exports[step] as Part, units, length),
  );

  let isGivenAway = false;
  const assertHeld = (): void => {
    if (isGivenAway) throw new Error('A program was used after it was disposed of');
  };
  const viewOf = (region: Region): Uint32Array | Float32Array | Float64Array => {
    assertHeld();
    const place = [arena.memory.buffer, plan.addressOf(region), region.size] as const;
    if (region.slot.dtype === 'uint') return new Uint32Array(...place);
    return plan.target.precision === 'float32' ? new Float32Array(...place) : new Float64Array(...place);
  };
  const dispose = (): void => {
    if (isGivenAway || !arena.release) return;
    isGivenAway = true;
    crew?.drop(id);
    arena.release();
  };
  const executable: Executable = {
    write: (region, values) => viewOf(region).set(values),
    run: async (times) => {
      assertHeld();
      if (times > 0) (exports[entry] as (times: number) => void)(times);
    },
    read: async (regions, spare) =>
      regions.map((region, i) => {
        const values = spare?.[i] ?? new Float64Array(region.size);
        values.set(viewOf(region));
        return values;
      }),
    dispose,
  };
  if (arena.release) forgotten.register(executable, dispose);
  return executable;
}

/** With `threads`, long steps run on several cores, and give the same bits as on one. */
export function wasmBackend(precision: Precision = 'float32', threads?: Threads): Backend {
  return {
    name: 'wasm',
    device: threads && threads.count > 1 ? `CPU, SIMD, ${threads.count} threads` : 'CPU, SIMD',
    isGpuHardware: false,
    precision,
    highestPrecision: 'float64',
    load: (plan) => load(plan, threads),
  };
}
