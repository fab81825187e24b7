import type { Backend, Executable } from './backend';
import { assign } from './ops/copy';
import { PlanBuilder } from './plan/builder';
import type { Plan, Region } from './plan/plan';
import type { Resumable } from './resumable';
import { placeholder, type Tensor } from './tensor';
import { arraysOf, assertSameTypes, leavesOf, mapTree, withValues, type Tree, type Values } from './tree';

// Safari has no Symbol.dispose yet; this is the name that compiled `using` falls back on.
(Symbol as { dispose?: symbol }).dispose ??= Symbol.for('Symbol.dispose');

export interface CompileOptions {
  /** Use float64 where the back end has it. */
  precise?: boolean;
}

/** A compiled step and its state, which stays on the device between runs. Dispose of it when done. */
export interface Program<State extends Tree, Output extends Tree> extends Resumable {
  readonly plan: Plan;
  /** Applies the step `times` times, with no allocation or readback in between. */
  run: (times?: number) => Promise<void>;
  /** The output of the latest step. The arrays of `spare`, an earlier answer that is no longer needed, may be used again. */
  output: (spare?: Values<Output>) => Promise<Values<Output>>;
  /** The outputs of one step after each feed, which writes its inputs. A GPU gives them in one read-back. */
  runEach: (feeds: readonly (() => void)[]) => Promise<Values<Output>[]>;
  read: <Part extends Tree>(select: (state: State) => Part, spare?: Values<Part>) => Promise<Values<Part>>;
  write: (select: (state: State) => Tensor, values: ArrayLike<number>) => void;
  /** The reverse of `read`. */
  assign: <Part extends Tree>(select: (state: State) => Part, values: Values<Part>) => void;
  [Symbol.dispose]: () => void;
}

/** The values of a tensor that needs no computing. */
function knownValues({ node, size }: Tensor): ArrayLike<number> {
  const { form } = node.op;
  if (form.kind === 'constant') return form.data;
  if (form.kind === 'literal') return new Float64Array(size).fill(form.value);
  throw new Error(`The initial state must be made of constants, not of ${node.op.name}`);
}

async function readTree<T extends Tree>(
  executable: Executable,
  tree: T,
  regions: Region[],
  spare?: Values<T>,
): Promise<Values<T>> {
  return withValues(tree, await executable.read(regions, spare && arraysOf(spare)));
}

async function runInTurn(
  executable: Executable,
  feeds: readonly (() => void)[],
  regions: readonly Region[],
): Promise<Float64Array[][]> {
  const all: Float64Array[][] = [];
  for (const feed of feeds) {
    feed();
    await executable.run(1);
    all.push(await executable.read(regions));
  }
  return all;
}

/** Traces `step` once and turns it into a static plan: fused loops and kernels over reused memory. */
export async function compile<State extends Tree, Output extends Tree = undefined>(
  backend: Backend,
  initial: State,
  step: (state: State) => { state: State; output?: Output },
  { precise = false }: CompileOptions = {},
): Promise<Program<State, Output>> {
  const state = mapTree(initial, placeholder);
  const result = step(state);
  const [before, after, outputs] = [state, result.state, result.output].map(leavesOf);
  assertSameTypes('The state of a program', before, after);

  const builder = new PlanBuilder({
    name: backend.name,
    precision: precise ? backend.highestPrecision : backend.precision,
  });
  const keep = (tensor: Tensor): Region => builder.allocate(tensor.size, tensor.dtype, true);
  const stateRegions = before.map(keep);
  const outputRegions = outputs.map(keep);
  const results = builder.compute(
    [...outputs, ...after],
    new Map(before.map((leaf, i) => [leaf, stateRegions[i]])),
    outputRegions,
  );
  assign(builder, results, [...outputRegions, ...stateRegions]);
  const plan = builder.finish();

  const initialValues = leavesOf(initial).map(knownValues);
  const executable = await backend.load(plan);
  for (const [constant, region] of builder.constants) executable.write(region, knownValues(constant));
  stateRegions.forEach((region, i) => executable.write(region, initialValues[i]));

  const regionOf = (leaf: Tensor): Region => stateRegions[before.indexOf(leaf)];
  const write = (leaf: Tensor, values: ArrayLike<number>): void => {
    if (values.length !== leaf.size) throw new Error(`${values.length} values do not fill ${leaf.size}`);
    executable.write(regionOf(leaf), values);
  };
  return {
    plan,
    run: (times = 1) => executable.run(times),
    output: (spare) => readTree(executable, result.output as Output, outputRegions, spare),
    runEach: async (feeds) => {
      const all = await (executable.runEach?.(feeds, outputRegions) ??
        runInTurn(executable, feeds, outputRegions));
      return all.map((arrays) => withValues(result.output as Output, arrays));
    },
    read: (select, spare) => {
      const part = select(state);
      return readTree(executable, part, leavesOf(part).map(regionOf), spare);
    },
    write: (select, values) => write(select(state), values),
    assign: (select, values) => {
      const arrays = arraysOf(values);
      leavesOf(select(state)).forEach((leaf, i) => write(leaf, arrays[i]));
    },
    snapshot: () => executable.read(stateRegions),
    restore: (arrays: Float64Array[]) => before.forEach((leaf, i) => write(leaf, arrays[i])),
    [Symbol.dispose]: () => executable.dispose(),
  };
}

/** Computes tensors once. */
export async function evaluate<T extends Tree>(
  backend: Backend,
  tensors: T,
  options?: CompileOptions,
): Promise<Values<T>> {
  using program = await compile(backend, undefined, () => ({ state: undefined, output: tensors }), options);
  await program.run();
  return await program.output();
}
