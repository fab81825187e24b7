// What is remembered of a GPU's check, and what runs make of it.
import { z } from 'zod';
import { version as release } from '../../../package.json';
import { VARIANTS, type Backend, type BackendRequest, type WebGpuBackend } from '../../engine';
import type { Examination } from './examine';

const verdictSchema = z.object({
  version: z.literal(1),
  /** The release and the browser that it holds for. Another may compile the shaders differently. */
  software: z.string(),
  tuning: z.object({
    threads: z.enum(VARIANTS.threads),
    matmul: z.enum(VARIANTS.matmul),
    reduction: z.enum(VARIANTS.reduction),
    sparse: z.enum(VARIANTS.sparse),
  }),
  /** The checks that passed in no variant. */
  failures: z.array(z.string()),
});

export type Verdict = z.infer<typeof verdictSchema>;

/** Where a host keeps a verdict for each adapter. It may fail: the check is then made again. */
export interface VerdictStore {
  /** The browser, or Node, with its version. */
  runtime: string;
  read: (adapter: string) => Promise<unknown>;
  write: (adapter: string, verdict: Verdict) => Promise<void>;
  /** Keeps checks from running side by side, which would spoil their timings. */
  alone?: <T>(work: () => Promise<T>) => Promise<T>;
}

function softwareOf({ runtime }: VerdictStore): string {
  return `Credence ${release}, ${runtime}`;
}

/** Tunes the GPU as it last was, also by an outdated verdict, so that an update changes no variant without cause. */
async function recall(gpu: WebGpuBackend, store: VerdictStore): Promise<Verdict | undefined> {
  const { data } = verdictSchema.safeParse(await store.read(gpu.adapter).catch(() => undefined));
  if (data) gpu.tuning = data.tuning;
  return data?.software === softwareOf(store) ? data : undefined;
}

function alone<T>(store: VerdictStore, work: () => Promise<T>): Promise<T> {
  return store.alone ? store.alone(work) : work();
}

/** The titles of what the GPU could do in no variant. */
export function failuresIn({ families, traps }: Examination): string[] {
  return [...families, ...traps]
    .filter(({ gpu }) => gpu.length > 0 && !gpu.some(({ isChosen }) => isChosen))
    .map(({ title }) => title);
}

async function judge(
  gpu: WebGpuBackend,
  store: VerdictStore,
  cpu?: Backend,
  onProgress?: (soFar: Examination) => void,
): Promise<{ verdict: Verdict; found: Examination }> {
  const { examine } = await import('./examine');
  const found = await examine({ gpu, cpu }, onProgress);
  const verdict: Verdict = {
    version: 1,
    software: softwareOf(store),
    tuning: gpu.tuning,
    failures: failuresIn(found),
  };
  await store.write(gpu.adapter, verdict).catch(() => {});
  return { verdict, found };
}

/** Checks the GPU beside the CPU, whatever is remembered, and remembers the result. */
export function judgeAfresh(...given: Parameters<typeof judge>): ReturnType<typeof judge> {
  const [gpu, store] = given;
  return alone(store, () => recall(gpu, store).then(() => judge(...given)));
}

/** Why `auto` keeps off a GPU, if it does. */
export function objectionTo(failures: readonly string[]): string | undefined {
  if (failures.length === 0) return undefined;
  const others = failures.length > 1 ? ` and ${failures.length - 1} more` : '';
  return `the GPU failed the device check “${failures[0]}”${others}`;
}

/**
 * A host's `openGpu`. Real hardware is checked and tuned before its first run; a software adapter, which `auto`
 * never takes, is not worth the wait. A GPU that is asked for by name is given whatever the verdict.
 */
export function vettedGpu(
  open: () => Promise<WebGpuBackend | string>,
  store: VerdictStore,
): (request: BackendRequest) => Promise<Backend | string> {
  const vet = async (): Promise<{ gpu: WebGpuBackend | string; verdict?: Verdict }> => {
    const gpu = await open();
    if (typeof gpu === 'string') return { gpu };
    const known = await recall(gpu, store);
    if (known || !gpu.isGpuHardware) return { gpu, verdict: known };
    // Another run may have made the check while this one waited.
    const verdict = await alone(
      store,
      async () => (await recall(gpu, store)) ?? (await judge(gpu, store)).verdict,
    );
    return { gpu, verdict };
  };
  let vetted: ReturnType<typeof vet> | undefined;
  return async (request) => {
    const earlier = (await vetted)?.gpu;
    if (typeof earlier === 'object' && earlier.compute.isLost) vetted = undefined;
    const { gpu, verdict } = await (vetted ??= vet());
    return (request === 'auto' ? objectionTo(verdict?.failures ?? []) : undefined) ?? gpu;
  };
}
