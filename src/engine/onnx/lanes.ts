import type { Lanes, Precision } from '../lanes';
import type { OnnxGraph } from './rule';

/** Writes an elementwise formula as operators, which broadcast as our ops do. */
export function onnxLanes(
  graph: OnnxGraph,
  precision: Precision,
  scalar: (value: number) => string,
): Lanes<string> {
  const op =
    (type: string) =>
    (...operands: (string | number)[]): string =>
      graph.node(
        type,
        operands.map((operand) => (typeof operand === 'number' ? scalar(operand) : operand)),
      );
  return {
    precision,
    add: op('Add'),
    sub: op('Sub'),
    mul: op('Mul'),
    div: op('Div'),
    min: op('Min'),
    max: op('Max'),
    neg: op('Neg'),
    abs: op('Abs'),
    sqrt: op('Sqrt'),
    floor: op('Floor'),
    exp: op('Exp'),
    log: op('Log'),
    less: op('Less'),
    equal: op('Equal'),
    select: op('Where'),
  };
}
