// Turns a model's expressions into engine ops.
import { namesIn, type Expression, type Operation } from '../../data/model/expression';
import { inputNames, type Entry, type Equation, type StateSpaceModel } from '../../data/model/model';
import {
  abs,
  add,
  atan,
  cos,
  div,
  equal,
  exp,
  full,
  less,
  log,
  maximum,
  minimum,
  mul,
  neg,
  reshape,
  sin,
  sqrt,
  square,
  sub,
  tanh,
  tensor,
  where,
  zeros,
  type Shape,
  type Tensor,
} from '../../engine';
import { RowFunction } from '../../kernels';

function wholePower(x: Tensor, exponent: number): Tensor {
  if (exponent < 0) return div(1, wholePower(x, -exponent));
  if (exponent < 2) return exponent === 0 ? full([], 1) : x;
  const half = square(wholePower(x, Math.floor(exponent / 2)));
  return exponent % 2 === 0 ? half : mul(half, x);
}

function atan2(y: Tensor, x: Tensor): Tensor {
  // Dividing by the larger keeps the slope finite on both axes.
  const isSteep = less(abs(x), abs(y));
  const side = where(less(y, 0), -Math.PI, Math.PI);
  const divisor = where(isSteep, y, x);
  const angle = atan(div(where(isSteep, x, y), where(equal(divisor, 0), 1, divisor)));
  return where(isSteep, sub(mul(side, 0.5), angle), add(angle, mul(side, less(x, 0))));
}

const OPS: Record<Operation, (a: Tensor, b: Tensor) => Tensor> = {
  '+': add,
  '-': sub,
  '*': mul,
  '/': div,
  '^': (base, exponent) => exp(mul(exponent, log(base))),
  negate: neg,
  tan: (x) => div(sin(x), cos(x)),
  min: minimum,
  max: maximum,
  sin,
  cos,
  atan,
  atan2,
  tanh,
  exp,
  log,
  sqrt,
  abs,
};

/** Fixed parameters are numbers, so that a whole power of a negative base is a product. */
type Scope = ReadonlyMap<string, Tensor | number>;

function constantOf(expression: Expression, scope: Scope): number | undefined {
  if (expression.kind === 'number') return expression.value;
  if (expression.kind === 'apply')
    return expression.operation === 'negate'
      ? -(constantOf(expression.operands[0], scope) ?? NaN)
      : undefined;
  const value = scope.get(expression.name);
  return typeof value === 'number' ? value : undefined;
}

function traceExpression(expression: Expression, scope: Scope): Tensor {
  if (expression.kind !== 'apply') {
    const value = expression.kind === 'number' ? expression.value : (scope.get(expression.name) ?? NaN);
    return typeof value === 'number' ? full([], value) : value;
  }
  const [a, b] = expression.operands.map((operand) => traceExpression(operand, scope));
  const exponent = expression.operation === '^' ? constantOf(expression.operands[1], scope) : undefined;
  return exponent !== undefined && Number.isInteger(exponent)
    ? wholePower(a, exponent)
    : OPS[expression.operation](a, b);
}

/** A later name hides an earlier one, so a model may have its own t or dt. */
function scopeOf(model: StateSpaceModel, states: readonly Tensor[], inputs: readonly Tensor[]): Scope {
  return new Map<string, Tensor | number>([
    ...inputNames(model).map((name, i) => [name, inputs[i]] as const),
    ...model.parameters
      .filter(({ isLearned }) => !isLearned)
      .map(({ name, value }) => [name, value] as const),
    ...states.map((state, i) => [model.states[i], state] as const),
  ]);
}

/** For many states at one time: a row is a state, and t, dt, the controls and the parameters are given. */
export function overStates(model: StateSpaceModel, equations: readonly Equation[]): RowFunction {
  return new RowFunction(model.states.length, inputNames(model).length, (row, given) => {
    const scope = scopeOf(model, row, given);
    return equations.map(({ expression }) => traceExpression(expression, scope));
  });
}

/** For many times at once: a row is a state and then t, dt and the controls, and the parameters are given. */
export function overTimes(model: StateSpaceModel, equations: readonly Equation[]): RowFunction {
  const n = model.states.length;
  return new RowFunction(n + 2 + model.controls.length, model.parameters.length, (row, given) => {
    const scope = scopeOf(model, row.slice(0, n), [...row.slice(n), ...given]);
    return equations.map(({ expression }) => traceExpression(expression, scope));
  });
}

export function variesInTime(model: StateSpaceModel, equations: readonly Equation[]): boolean {
  const own = new Set([...model.states, ...model.parameters.map(({ name }) => name)]);
  return equations.some(({ expression }) => namesIn(expression).some(({ name }) => !own.has(name)));
}

/** Numbers and expressions in the parameters, as one tensor. */
export function entriesTensor(
  model: StateSpaceModel,
  entries: readonly Entry[],
  shape: Shape,
  parameters: Tensor,
): Tensor {
  const fixed = tensor(
    entries.map((entry) => (typeof entry === 'number' ? entry : 0)),
    shape,
  );
  if (entries.every((entry) => typeof entry === 'number')) return fixed;
  const learned = new RowFunction(parameters.size, 0, (row) => {
    const scope = new Map(
      model.parameters.map(({ name, value, isLearned }, i) => [name, isLearned ? row[i] : value]),
    );
    return entries.map((entry) => (typeof entry === 'number' ? undefined : traceExpression(entry, scope)));
  });
  return add(fixed, reshape(learned.apply(parameters, zeros([0])), shape));
}
