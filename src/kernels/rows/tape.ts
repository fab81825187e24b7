// Flattens scalar tensors into a tape: instructions that a kernel interprets inside its own loops.
// The tape is data, so a new model needs no new shader, and a user's text never becomes code.
import { indices, lowerScalars, tensor, type Lanes, type PlanBuilder, type Tensor } from '../../engine';

/** In the order of the interpreters' cases. */
const OPERATIONS = [
  'row',
  'given',
  'constant',
  'output',
  'add',
  'sub',
  'mul',
  'div',
  'min',
  'max',
  'neg',
  'abs',
  'sqrt',
  'floor',
  'exp',
  'log',
  'less',
  'equal',
  'select',
] as const;

type Operation = (typeof OPERATIONS)[number];

interface Value {
  operation: Operation;
  operands: Value[];
  /** The place that a load reads, or that an output writes. */
  index: number;
  id: number;
}

export interface Tape {
  code: Tensor;
  constants: Tensor;
  instructions: number;
  registerCount: number;
}

/** How many rows WebAssembly takes at once: see bundle.as.ts. */
export function rowsInBundle(plan: PlanBuilder): number {
  return plan.target.precision === 'float64' ? 8 : 16;
}

/** Instructions are reordered only within so many, which bounds the registers that it costs. */
const WINDOW = 64;

/** Each value after its operands. Neighbours are independent where they can be, so that a processor overlaps them. */
function schedule(outputs: readonly Value[]): Value[] {
  const levels = new Map<Value, number>();
  const visit = (value: Value): void => {
    if (levels.has(value)) return;
    value.operands.forEach(visit);
    const floor = levels.size - (levels.size % WINDOW);
    levels.set(value, Math.max(floor, ...value.operands.map((operand) => (levels.get(operand) ?? 0) + 1)));
  };
  outputs.forEach(visit);
  return [...levels].sort((a, b) => a[1] - b[1]).map(([value]) => value);
}

/** Gives each value a register, which is free again after its last use. */
function assemble(outputs: readonly Value[]): { words: number[]; registerCount: number } {
  const ordered = schedule(outputs);
  const lastUse = new Map(
    ordered.flatMap((user) => user.operands.map((operand) => [operand, user] as const)),
  );

  const registers = new Map<Value, number>();
  const free: number[] = [];
  let registerCount = 1;
  const words = ordered.flatMap((value) => {
    const sources = value.operands.map((operand) => registers.get(operand) ?? 0);
    for (const operand of new Set(value.operands))
      if (lastUse.get(operand) === value) free.push(registers.get(operand) ?? 0);
    const destination = value.operation === 'output' ? value.index : (free.pop() ?? registerCount++);
    registers.set(value, destination);
    const [a = value.index, b = 0, c = 0] = sources;
    return [OPERATIONS.indexOf(value.operation), destination, a, b, c];
  });
  return { words, registerCount };
}

/**
 * `row` and `given` are the placeholders that `outputs` were traced from. An absent output is not written.
 * The others are computed in the given `order`.
 */
export function recordTape(
  outputs: readonly (Tensor | undefined)[],
  row: readonly Tensor[],
  given: readonly Tensor[],
  order: readonly number[] = [...outputs.keys()],
): Tape {
  const known = new Map<string, Value>();
  const constants = new Map<number, number>();
  const define = (operation: Operation, operands: Value[], index = 0): Value => {
    const key = `${operation} ${index} ${operands.map(({ id }) => id).join()}`;
    const value = known.get(key) ?? { operation, operands, index, id: known.size };
    known.set(key, value);
    return value;
  };
  const valueOf = (operand: Value | number): Value => {
    if (typeof operand !== 'number') return operand;
    if (!constants.has(operand)) constants.set(operand, constants.size);
    return define('constant', [], constants.get(operand));
  };
  const one = valueOf(1);
  const apply =
    (operation: Operation) =>
    (...operands: (Value | number)[]): Value => {
      const values = operands.map(valueOf);
      // Every derivative starts with a product with 1.
      if (operation === 'mul' && values.includes(one)) return values[0] === one ? values[1] : values[0];
      return define(operation, values);
    };
  const arithmetic = Object.fromEntries(
    OPERATIONS.slice(4).map((operation) => [operation, apply(operation)]),
  );
  const lanes = { ...arithmetic, precision: 'float64' } as Lanes<Value>;

  const inputs = new Map([
    ...row.map((input, i) => [input, define('row', [], i)] as const),
    ...given.map((input, i) => [input, define('given', [], i)] as const),
  ]);
  const lowered = lowerScalars(lanes, inputs, valueOf);
  const { words, registerCount } = assemble(
    order.flatMap((i) => (outputs[i] ? [define('output', [lowered(outputs[i])], i)] : [])),
  );
  return {
    code: indices(words),
    constants: tensor([...constants.keys()]),
    instructions: words.length / 5,
    registerCount,
  };
}
