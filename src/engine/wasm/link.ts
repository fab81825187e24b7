// The whole plan as one module: its fused loops, and a `run(times)` that calls them and the kernels.
import { workOf, type Launch, type Plan, type Step } from '../plan/plan';
import {
  below,
  call,
  encodeModule,
  FunctionBuilder,
  get,
  i32,
  withSharedMemory,
  type Code,
} from './encoding';
import { compileFusion } from './fusion';
import type { Cut } from './parts';
import type { Modules } from './thread-listener';

/** The first import is `share(function, units, length)`, and the kernels follow it. */
const SHARE = { index: 0, arity: 3 };

const compiled = {
  own: new Map<string, Promise<WebAssembly.Module>>(),
  shared: new Map<string, Promise<WebAssembly.Module>>(),
};

function compileOnce(base64: string, isShared: boolean): Promise<WebAssembly.Module> {
  const known = isShared ? compiled.shared : compiled.own;
  const bytes = (): Uint8Array<ArrayBuffer> =>
    Uint8Array.from(isShared ? withSharedMemory(atob(base64)) : atob(base64), (byte) => byte.charCodeAt(0));
  const module = known.get(base64) ?? WebAssembly.compile(bytes());
  known.set(base64, module);
  return module;
}

/** A part's arguments depend on the parameters `from` and `to` of the function that it is called in. */
function argumentsOf({ args, division }: Launch, plan: Plan, isPart: boolean): Code[] {
  return Object.entries(args).flatMap(([name, arg]) => {
    const whole = i32.constant(typeof arg === 'number' ? arg : plan.addressOf(arg));
    if (isPart && name === division?.along) return [get(1), get(0), i32.sub];
    const stride = isPart ? division?.strides[name] : undefined;
    if (!stride) return [whole];
    const scale = typeof arg === 'number' ? 1 : arg.slot.bytesPerElement;
    return [whole, get(0), i32.constant(stride * scale), i32.mul, i32.add];
  });
}

function twinOf({ twin }: Launch): NonNullable<Launch['twin']> {
  if (!twin) throw new Error('A kernel has no WebAssembly twin');
  return twin;
}

/** The steps in `cuts` are shared among threads. `entry` names the export that runs the plan. */
export async function link(
  plan: Plan,
  cuts: ReadonlyMap<Step, Cut>,
): Promise<{ modules: Modules; entry: number }> {
  const kernels: Launch[] = [];
  const indexOf = (launch: Launch): number =>
    kernels.findIndex((known) => twinOf(known).every((part, i) => part === twinOf(launch)[i]));
  for (const step of workOf(plan.steps))
    if (step.kind === 'launch' && indexOf(step.launch) < 0) kernels.push(step.launch);
  const arities = [SHARE.arity, ...kernels.map(({ args }) => Object.keys(args).length)];

  const functions: FunctionBuilder[] = [];
  const add = (builder: FunctionBuilder): number => arities.length + functions.push(builder) - 1;
  let fusions = 0;
  const launchIn = (builder: FunctionBuilder, launch: Launch): FunctionBuilder => {
    builder.emit(...argumentsOf(launch, plan, builder !== turn), call(1 + indexOf(launch)));
    return builder;
  };

  // Engines optimise a function between calls, so one turn of the plan is a function of its own.
  const turn = new FunctionBuilder('turn');
  const emit = (step: Step): void => {
    const cut = cuts.get(step);
    if (step.kind === 'loop') {
      // The last word of a float holds its exponent.
      const goesOn =
        step.until && i32.isZeroAt(plan.addressOf(step.until) + step.until.slot.bytesPerElement - 4);
      turn.loop(below(step.times), 1, () => step.body.forEach(emit), goesOn);
    } else if (step.kind === 'launch' && !cut) {
      launchIn(turn, step.launch);
    } else {
      const index = add(
        step.kind === 'launch'
          ? launchIn(new FunctionBuilder(twinOf(step.launch)[1], 2), step.launch)
          : compileFusion(`fusion${fusions++}`, step.fusion, plan, cut !== undefined),
      );
      if (cut) turn.emit(...[index, cut.units, cut.length].map(i32.constant), call(SHARE.index));
      else turn.emit(call(index));
    }
  };
  plan.steps.forEach(emit);
  const turnIndex = add(turn);
  const run = new FunctionBuilder('run', 1);
  run.loop([i32.constant(0), get(0)], 1, () => run.emit(call(turnIndex)));
  const entry = add(run);

  const isShared = cuts.size > 0;
  const twins = kernels.map(twinOf).map(async ([source, name]) => {
    return [await compileOnce(source[plan.target.precision], isShared), name] as const;
  });
  const module = WebAssembly.compile(encodeModule(arities, functions, isShared));
  return { modules: { kernels: await Promise.all(twins), plan: await module }, entry };
}
