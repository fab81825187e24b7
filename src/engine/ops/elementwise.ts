import { broadcastShapes } from '../shape';
import * as special from '../special';
import { asTensor, pullback, trace, type LaneFormula, type Op, type Operand, type Tensor } from '../tensor';
import { sumTo } from './reduce';

type Partials = (cotangent: Tensor, inputs: readonly Tensor[], output: Tensor) => (Tensor | undefined)[];

function lanewise(
  name: string,
  formula: LaneFormula,
  partials?: Partials,
  operator?: string,
): (...operands: Operand[]) => Tensor {
  const gradient =
    partials &&
    pullback((cotangent, inputs, output) =>
      partials(cotangent, inputs, output).map((partial, i) => partial && sumTo(partial, inputs[i].shape)),
    );
  const onnx: Op['onnx'] = operator ? (graph, inputs) => graph.node(operator, inputs) : undefined;
  const op: Op = { name, form: { kind: 'lanewise', formula }, gradient, onnx };
  return (...operands) => {
    const inputs = operands.map(asTensor);
    if (inputs.some((input) => input.dtype !== 'float')) throw new Error(`${name} takes floats only`);
    return trace(op, inputs, broadcastShapes(inputs.map((input) => input.shape)));
  };
}

type Unary = (x: Operand) => Tensor;
type Binary = (a: Operand, b: Operand) => Tensor;

/** `slope` is dy/dx, given x and y. An export uses the ONNX `operator` in place of the formula. */
function unary(
  name: string,
  formula: LaneFormula,
  slope?: (x: Tensor, y: Tensor) => Operand,
  operator?: string,
): Unary {
  const apply = lanewise(name, formula, slope && ((g, [x], y) => [mul(g, slope(x, y))]), operator);
  return (x) => apply(x);
}

export const add: Binary = lanewise(
  'add',
  (m, a, b) => m.add(a, b),
  (g) => [g, g],
);
export const sub: Binary = lanewise(
  'sub',
  (m, a, b) => m.sub(a, b),
  (g) => [g, neg(g)],
);
export const mul: Binary = lanewise(
  'mul',
  (m, a, b) => m.mul(a, b),
  (g, [a, b]) => [mul(g, b), mul(g, a)],
);
export const div: Binary = lanewise(
  'div',
  (m, a, b) => m.div(a, b),
  (g, [, b], y) => [div(g, b), neg(mul(div(g, b), y))],
);

/** 1 where a < b, else 0. */
export const less: Binary = lanewise('less', (m, a, b) => m.select(m.less(a, b), 1, 0));
/** 1 where a = b, else 0. */
export const equal: Binary = lanewise('equal', (m, a, b) => m.select(m.equal(a, b), 1, 0));

/** `a` where the condition is not 0, else `b`. The side not taken may hold anything. */
export const where: (condition: Operand, a: Operand, b: Operand) => Tensor = lanewise(
  'where',
  (m, condition, a, b) => m.select(m.equal(condition, 0), b, a),
  (g, [condition]) => [undefined, where(condition, g, 0), where(condition, 0, g)],
);

/** Sends a cotangent to the second operand where the condition holds, and to the first elsewhere. */
function route(g: Tensor, toSecond: Tensor): Tensor[] {
  return [where(toSecond, 0, g), where(toSecond, g, 0)];
}

export const maximum: Binary = lanewise(
  'maximum',
  (m, a, b) => m.max(a, b),
  (g, [a, b]) => route(g, less(a, b)),
);
export const minimum: Binary = lanewise(
  'minimum',
  (m, a, b) => m.min(a, b),
  (g, [a, b]) => route(g, less(b, a)),
);

export const neg: Unary = unary(
  'neg',
  (m, x) => m.neg(x),
  () => -1,
);
export const abs: Unary = unary(
  'abs',
  (m, x) => m.abs(x),
  (x) => sub(less(0, x), less(x, 0)),
);
export const floor: Unary = unary('floor', (m, x) => m.floor(x));
export const square: Unary = unary(
  'square',
  (m, x) => m.mul(x, x),
  (x) => mul(x, 2),
);
export const sqrt: Unary = unary(
  'sqrt',
  (m, x) => m.sqrt(x),
  (_, y) => div(0.5, y),
);
export const exp: Unary = unary(
  'exp',
  (m, x) => m.exp(x),
  (_, y) => y,
);
export const expm1: Unary = unary('expm1', special.expm1, (x) => exp(x));
export const log: Unary = unary(
  'log',
  (m, x) => m.log(x),
  (x) => div(1, x),
);
export const log1p: Unary = unary('log1p', special.log1p, (x) => div(1, add(x, 1)));
export const tanh: Unary = unary('tanh', special.tanh, (_, y) => sub(1, square(y)), 'Tanh');
export const sigmoid: Unary = unary('sigmoid', special.sigmoid, (_, y) => mul(y, sub(1, y)), 'Sigmoid');
export const softplus: Unary = unary('softplus', special.softplus, (x) => sigmoid(x));
export const sin: Unary = unary(
  'sin',
  (m, x) => special.shiftedSine(m, x, 0),
  (x) => cos(x),
);
export const cos: Unary = unary(
  'cos',
  (m, x) => special.shiftedSine(m, x, 0.5),
  (x) => neg(sin(x)),
);

export const atan: Unary = unary('atan', special.atan, (x) => div(1, add(square(x), 1)));

/** The value of x, with a derivative of zero. */
export const stopGradient: Unary = unary('stopGradient', (_, x) => x);

export function addAll(...terms: Operand[]): Tensor {
  return terms.map(asTensor).reduce((total, term) => add(total, term));
}
