// Runs every family of kernels, in every variant, against float64 on the CPU, and times it.
import {
  arraysOf,
  compile,
  evaluate,
  millisecondsPerStep,
  VARIANTS,
  wasmBackend,
  type Backend,
  type Tree,
  type Tuning,
  type WebGpuBackend,
} from '../../engine';
import { FAMILIES, type Family } from './families';
import { TRAPS, type Trap } from './traps';

/** Of an array's largest value. Rounding in float32 stays far below this, and a wrong index far above. */
const TOLERANCE = 1e-3;
/** Noise in a timing must not change a variant, since that changes the last digits of every result. */
const CLEAR_LEAD = 1.5;
/** A GPU that does the first family's work in less is given larger work, where its variants can differ. */
const QUICK_MILLISECONDS = 0.5;
const LARGE_SCALE = 4;

export interface Outcome {
  /** Why it failed. */
  fault?: string;
  difference?: number;
  milliseconds?: number;
}

export interface VariantOutcome extends Outcome {
  variant?: string;
  isChosen: boolean;
}

/** Without a GPU, `gpu` is empty. */
export interface Finding {
  title: string;
  cpu?: Outcome;
  gpu: VariantOutcome[];
}

export interface Examination {
  families: Finding[];
  traps: Finding[];
  /** Of all the families and traps. */
  total: number;
}

function failure(error: unknown): Outcome {
  return { fault: (error instanceof Error ? error.message : String(error)).split('\n')[0].slice(0, 200) };
}

/** NaN where either holds one. */
function largestDifference(values: Float64Array, expected: Float64Array): number {
  let [difference, size] = [0, Number.MIN_VALUE];
  expected.forEach((value, i) => {
    difference = Math.max(difference, Math.abs(values[i] - value));
    size = Math.max(size, Math.abs(value));
  });
  return difference / size;
}

async function tryWork(
  backend: Backend,
  work: Tree,
  expected: Float64Array[],
  isTimed: boolean,
): Promise<Outcome> {
  using program = await compile(backend, undefined, () => ({ state: undefined, output: work }));
  const answer = (): Promise<Float64Array[]> =>
    program
      .run()
      .then(() => program.output())
      .then(arraysOf);
  const first = await answer();
  const difference = Math.max(...first.map((values, i) => largestDifference(values, expected[i])));
  if (!(difference <= TOLERANCE)) return { difference, fault: 'its answer is wrong' };
  const milliseconds = isTimed ? await millisecondsPerStep(program) : undefined;
  // A race, or a read of memory that an earlier run left behind.
  const repeats = (await answer()).every((values, i) => largestDifference(values, first[i]) === 0);
  return repeats ? { difference, milliseconds } : { difference, fault: 'its answer changes from run to run' };
}

async function tryTrap(
  backend: Backend,
  { compute, expected, relative = 0, absolute = 0 }: Trap,
): Promise<Outcome> {
  const values = await evaluate(backend, compute());
  const wrong = expected.findIndex(
    (value, i) => !(Math.abs(values[i] - value) <= absolute + relative * Math.abs(value)),
  );
  return wrong < 0 ? {} : { fault: `it gives ${values[wrong]} for ${expected[wrong]}` };
}

/** The variant in use stays, unless it fails or another is clearly faster. */
export function bestOf<T extends Outcome & { variant?: string }>(
  outcomes: readonly T[],
  inUse?: string,
): T | undefined {
  const cost = ({ milliseconds = 0, variant }: T): number =>
    milliseconds * (variant === inUse ? 1 : CLEAR_LEAD);
  return outcomes.filter(({ fault }) => !fault).toSorted((a, b) => cost(a) - cost(b))[0];
}

/** Leaves the GPU tuned to the best variant. */
async function tryVariants(
  gpu: WebGpuBackend,
  { tunable }: Family,
  attempt: () => Promise<Outcome>,
): Promise<VariantOutcome[]> {
  const before = gpu.tuning;
  const tunedTo = (variant?: string): Tuning =>
    tunable && variant ? { ...before, [tunable]: variant } : before;
  const outcomes = [];
  for (const variant of tunable ? VARIANTS[tunable] : [undefined]) {
    gpu.tuning = tunedTo(variant);
    outcomes.push({ variant, ...(await attempt().catch(failure)) });
  }
  const best = bestOf(outcomes, tunable && before[tunable]);
  gpu.tuning = tunedTo(best?.variant);
  return outcomes.map((outcome) => ({ ...outcome, isChosen: outcome === best }));
}

async function scaleFor(gpu: Backend): Promise<number> {
  using program = await compile(gpu, undefined, () => ({ state: undefined, output: FAMILIES[0].work(1) }));
  return (await millisecondsPerStep(program)) < QUICK_MILLISECONDS ? LARGE_SCALE : 1;
}

/** Tunes the GPU as it goes. Without `cpu`, it times only what it must choose between. */
export async function examine(
  { gpu, cpu }: { gpu?: WebGpuBackend; cpu?: Backend },
  onProgress?: (soFar: Examination) => void,
): Promise<Examination> {
  const found: Examination = { families: [], traps: [], total: FAMILIES.length + TRAPS.length };
  const scale = gpu ? await scaleFor(gpu).catch(() => 1) : 1;
  for (const family of FAMILIES) {
    onProgress?.(found);
    const work = family.work(scale);
    const expected = arraysOf(await evaluate(wasmBackend('float64'), work));
    const isTimed = Boolean(cpu ?? family.tunable);
    found.families.push({
      title: family.title,
      cpu: cpu && (await tryWork(cpu, work, expected, isTimed).catch(failure)),
      gpu: gpu ? await tryVariants(gpu, family, () => tryWork(gpu, work, expected, isTimed)) : [],
    });
  }
  for (const trap of TRAPS) {
    onProgress?.(found);
    const onGpu = gpu && (await tryTrap(gpu, trap).catch(failure));
    found.traps.push({
      title: trap.title,
      cpu: cpu && (await tryTrap(cpu, trap).catch(failure)),
      gpu: onGpu ? [{ ...onGpu, isChosen: !onGpu.fault }] : [],
    });
  }
  return found;
}
