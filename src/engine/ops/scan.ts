import { backpropagate } from '../autodiff';
import { dependence, replay } from '../graph';
import type { OnnxGraph } from '../onnx/rule';
import {
  applyOp,
  placeholder,
  zeros,
  type GradientContext,
  type KernelContext,
  type Op,
  type Tensor,
} from '../tensor';
import { assertSameTypes, leavesOf, mapTree, withLeaves, type Tree } from '../tree';
import { assign, count, moveRow } from './copy';
import { add, where } from './elementwise';
import { identity } from './layout';

export interface ScanOptions {
  /** The number of steps; needed only when there is nothing to scan over. */
  length?: number;
  /** Visit the rows from last to first. Outputs keep the rows' order. */
  reverse?: boolean;
}

interface LoopOptions extends ScanOptions {
  /** The first leaf of the carry is a scalar that says when further steps would change nothing. */
  mayStop?: boolean;
}

/** One traced step. The op's inputs are [carry, rows, captured] and its outputs [carry, emitted]. */
interface Body extends Required<LoopOptions> {
  carry: Tensor[];
  rows: Tensor[];
  /** Values from outside the loop. Whatever depends on neither carry nor row is computed there, once. */
  captured: Tensor[];
  nextCarry: Tensor[];
  /** The step's outputs and then its incoming carry, which is stored only if a gradient reads it. */
  emitted: Tensor[];
}

function splitAt<T>(items: readonly T[], ...lengths: number[]): T[][] {
  const rest = [...items];
  return [...lengths.map((length) => rest.splice(0, length)), rest];
}

function lowerScan(body: Body, { plan, inputs, outputs, used }: KernelContext): void {
  const [initial, tables, captured] = splitAt(inputs, body.carry.length, body.rows.length);
  const [carry, stacked] = splitAt(outputs, body.carry.length);
  const kept = body.emitted.flatMap((_, i) => (used[carry.length + i] ? [i] : []));
  const rows = body.rows.map((row) => plan.allocate(row.size, row.dtype));
  const counter = rows.length + kept.length > 0 ? plan.allocate(1, 'uint') : undefined;
  const regions = [...carry, ...rows, ...captured];
  const given = new Map(
    [...body.carry, ...body.rows, ...body.captured].map((tensor, i) => [tensor, regions[i]]),
  );

  assign(plan, initial, carry);
  if (counter) count(plan, counter, 0, body.reverse ? body.length - 1 : 0);
  plan.repeat(
    body.length,
    () => {
      if (counter) rows.forEach((row, i) => moveRow(plan, 'load', tables[i], row, counter));
      const results = plan.compute([...body.nextCarry, ...kept.map((i) => body.emitted[i])], given);
      const [nextCarry, emitted] = splitAt(results, carry.length);
      if (counter) emitted.forEach((row, i) => moveRow(plan, 'store', stacked[kept[i]], row, counter));
      assign(plan, nextCarry, carry);
      if (counter) count(plan, counter, 1, body.reverse ? -1 : 1);
    },
    body.mayStop && kept.length === 0 ? carry[0] : undefined,
  );
}

function scanInOnnx(
  body: Body,
  graph: OnnxGraph,
  inputs: readonly Tensor[],
  used: readonly boolean[],
): (string | undefined)[] {
  const [initial, tables, captured] = splitAt(inputs, body.carry.length, body.rows.length);
  const isKept = (_: unknown, i: number): boolean => i < initial.length || used[i];
  const results = [...body.nextCarry, ...body.emitted];
  const step = (given: readonly Tensor[]): Tensor[] =>
    replay(results.filter(isKept), [...body.carry, ...body.rows, ...body.captured], [...given, ...captured]);
  const names = graph.loop({ length: body.length, reverse: body.reverse, initial, tables, step });
  return results.map((result, i) => (isKept(result, i) ? names.shift() : undefined));
}

/** A scan the other way, which recomputes each step from its stored carry and pulls back through it. */
function scanGradient(
  body: Body,
  { inputs, outputs, cotangents, needed }: GradientContext,
): (Tensor | undefined)[] {
  const [, tables, captured] = splitAt(inputs, body.carry.length, body.rows.length);
  const [, , isSummed] = splitAt(needed, body.carry.length, body.rows.length);
  const [finalCotangents, emittedCotangents] = splitAt(cotangents, body.carry.length);
  const history = outputs.slice(outputs.length - body.carry.length);
  const orZero = (cotangent: Tensor | undefined, like: Tensor): Tensor | undefined =>
    like.dtype === 'float' ? (cotangent ?? zeros(like.shape)) : undefined;

  const backward = scan(
    (later, step) => {
      const sources = [...step.history, ...step.tables, ...captured].map(identity);
      const results = replay(
        [...body.nextCarry, ...body.emitted],
        [...body.carry, ...body.rows, ...body.captured],
        sources,
      );
      const pulled = backpropagate(results, [...later.carry, ...step.emittedCotangents], sources);
      const [toCarry, toRows, toCaptured] = splitAt(pulled, body.carry.length, body.rows.length);
      const carry = body.carry.map((like, i) => orZero(toCarry[i], like));
      const totals = later.totals.map((total, i) => total && add(total, toCaptured[i] ?? 0));
      return { carry: { carry, totals }, output: toRows };
    },
    {
      carry: body.carry.map((like, i) => orZero(finalCotangents[i], like)),
      totals: captured.map((value, i) => (isSummed[i] ? zeros(value.shape) : undefined)),
    },
    { history, tables, emittedCotangents },
    { length: body.length, reverse: !body.reverse },
  );
  return [...backward.carry.carry, ...backward.outputs, ...backward.carry.totals];
}

function capturedBy(results: readonly Tensor[], parameters: readonly Tensor[]): Tensor[] {
  const { nodes, dependent } = dependence(results, parameters);
  const read = new Set([...results, ...nodes.flatMap((node) => node.inputs)]);
  return [...read].filter((tensor) => !dependent.has(tensor) && tensor.node.op.form.kind !== 'literal');
}

/**
 * Runs `step` over the first axis of `xs`, passing a carry along and stacking the outputs.
 * The step is traced once, and stays a loop in the plan, forward and backward.
 */
export function scan<Carry extends Tree, X extends Tree, Y extends Tree = undefined>(
  step: (carry: Carry, x: X) => { carry: Carry; output?: Y },
  initial: Carry,
  xs: X,
  { length: stated, reverse = false, mayStop = false }: LoopOptions = {},
): { carry: Carry; outputs: Y } {
  const tables = leavesOf(xs);
  const length: number | undefined = stated ?? tables[0]?.shape[0];
  if (length === undefined || tables.some((table) => table.shape[0] !== length)) {
    throw new Error('scan needs a length, shared by the first axis of everything it scans over');
  }
  const carryTree = mapTree(initial, placeholder);
  const rowTree = mapTree(xs, ({ shape, dtype }) => placeholder({ shape: shape.slice(1), dtype }));
  const result = step(carryTree, rowTree);
  const [carry, rows, nextCarry] = [carryTree, rowTree, result.carry].map(leavesOf);
  assertSameTypes('The carry of a scan', carry, nextCarry);

  const emitted = [...leavesOf(result.output), ...carry];
  const captured = capturedBy([...nextCarry, ...emitted], [...carry, ...rows]);
  const body: Body = { carry, rows, captured, nextCarry, emitted, length, reverse, mayStop };
  const op: Op = {
    name: 'scan',
    form: { kind: 'kernel', lower: (context) => lowerScan(body, context) },
    gradient: (context) => scanGradient(body, context),
    onnx: (...given) => scanInOnnx(body, ...given),
  };
  const stackedTypes = emitted.map(({ shape, dtype }) => ({ shape: [length, ...shape], dtype }));
  const outputs = applyOp(op, [...leavesOf(initial), ...tables, ...captured], [...carry, ...stackedTypes]);
  const [final, stacked] = splitAt(outputs, carry.length);
  return { carry: withLeaves(initial, final), outputs: withLeaves(result.output as Y, stacked) };
}

/** Applies `step` a fixed number of times. */
export function iterate<State extends Tree>(
  times: number,
  step: (state: State) => State,
  initial: State,
): State {
  return scan((state) => ({ carry: step(state) }), initial, undefined, { length: times }).carry;
}

/**
 * Applies `step` until it reports 1 for `isDone`, at most `times` times. Both back ends give the same
 * result: WebAssembly leaves the loop, and a GPU, which cannot, runs on with the state frozen.
 */
export function iterateUntil<State extends Tree>(
  times: number,
  step: (state: State) => { state: State; isDone: Tensor },
  initial: State,
): { state: State; isDone: Tensor } {
  const freezing = ([wasDone, before]: [Tensor, State]): { carry: [Tensor, State] } => {
    const { state, isDone } = step(before);
    const old = leavesOf(before);
    return { carry: [where(wasDone, 1, isDone), mapTree(state, (leaf, i) => where(wasDone, old[i], leaf))] };
  };
  const [isDone, state] = scan<[Tensor, State], undefined>(freezing, [zeros([]), initial], undefined, {
    length: times,
    mayStop: true,
  }).carry;
  return { state, isDone };
}
