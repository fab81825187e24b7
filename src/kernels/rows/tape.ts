// Flattens scalar tensors into a tape: instructions that a kernel interprets inside its own loops.
// The tape is data, so a new model needs no new shader, and a user's text never becomes code.
import { indices, lowerScalars, tensor, type Lanes, type Tensor } from '../../engine';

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

/** Gives each value a register, which is free again after its last use. */
function assemble(outputs: readonly Value[]): { words: number[]; registerCount: number } {
  const ordered = new Set<Value>();
  const visit = (value: Value): void => {
    if (ordered.has(value)) return;
    value.operands.forEach(visit);
    ordered.add(value);
  };
  outputs.forEach(visit);
  const lastUse = new Map(
    [...ordered].flatMap((user) => user.operands.map((operand) => [operand, user] as const)),
  );

  const registers = new Map<Value, number>();
  const free: number[] = [];
  let registerCount = 1;
  const words = [...ordered].flatMap((value) => {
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

/** `row` and `given` are the placeholders that `outputs` were traced from. An absent output is not written. */
export function recordTape(
  outputs: readonly (Tensor | undefined)[],
  row: readonly Tensor[],
  given: readonly Tensor[],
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
    outputs.flatMap((output, i) => (output ? [define('output', [lowered(output)], i)] : [])),
  );
  return {
    code: indices(words),
    constants: tensor([...constants.keys()]),
    instructions: words.length / 5,
    registerCount,
  };
}
