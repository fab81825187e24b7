// Arithmetic as people write it on paper. It is parsed to a tree, and never evaluated as JavaScript.
import { quote } from '../errors';

const FUNCTIONS = {
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  atan: Math.atan,
  atan2: Math.atan2,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  min: (a: number, b: number): number => Math.min(a, b),
  max: (a: number, b: number): number => Math.max(a, b),
};

const OPERATORS = {
  '+': (a: number, b: number): number => a + b,
  '-': (a: number, b: number): number => a - b,
  '*': (a: number, b: number): number => a * b,
  '/': (a: number, b: number): number => a / b,
  '^': (a: number, b: number): number => a ** b,
  negate: (a: number): number => -a,
};

export type Operation = keyof typeof FUNCTIONS | keyof typeof OPERATORS;

export interface Span {
  start: number;
  end: number;
}

export type Expression = Span &
  (
    | { kind: 'number'; value: number }
    | { kind: 'name'; name: string }
    | { kind: 'apply'; operation: Operation; operands: Expression[] }
  );

export class ExpressionError extends Error {
  readonly span: Span;

  constructor(message: string, { start, end }: Span) {
    super(message);
    this.span = { start, end };
  }
}

export const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;
export const PRECEDENCE: Partial<Record<string, number>> = {
  '+': 1,
  '-': 1,
  '*': 2,
  '/': 2,
  negate: 3,
  '^': 4,
};

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|\S/giu;
const SPELLINGS: Partial<Record<string, string>> = { '**': '^', '−': '-', '×': '*', '·': '*' };
/** Keeps the recursion of the parser and of everything after it shallow. */
const MOST_TOKENS = 2000;
const DEEPEST_NESTING = 100;

/** ^ binds tighter than a minus sign, and to the right, so -x^2 is −(x²). */
export function parseExpression(text: string): Expression {
  const tokens = Array.from(text.matchAll(TOKEN), ({ 0: word, index }) => ({
    word: word.length <= 2 ? (SPELLINGS[word] ?? word) : word,
    start: index,
    end: index + word.length,
  }));
  if (tokens.length > MOST_TOKENS)
    throw new ExpressionError(`it has more than ${MOST_TOKENS} symbols`, tokens[MOST_TOKENS]);
  const last = { word: '', start: text.length, end: text.length };
  let next = 0;
  const peek = (): typeof last => tokens[next] ?? last;
  const unexpected = (wanted: string): ExpressionError =>
    new ExpressionError(
      peek() === last
        ? `it ends where ${wanted} should follow`
        : `${quote(peek().word)} stands where ${wanted} should be`,
      peek(),
    );
  const close = (): number => {
    if (peek().word !== ')') throw unexpected('an operator or ")"');
    return tokens[next++].end;
  };

  const call = ({ word, start, end }: typeof last, depth: number): Expression => {
    if (!Object.hasOwn(FUNCTIONS, word)) {
      throw new ExpressionError(
        `${quote(word)} is not a function; there are ${Object.keys(FUNCTIONS).join(', ')}`,
        { start, end },
      );
    }
    const operands: Expression[] = [];
    do {
      next++;
      operands.push(expression(0, depth));
    } while (peek().word === ',');
    const span = { start, end: close() };
    const operation = word as keyof typeof FUNCTIONS;
    if (operands.length !== FUNCTIONS[operation].length)
      throw new ExpressionError(
        `${word} takes ${FUNCTIONS[operation].length}, not ${operands.length}, arguments`,
        span,
      );
    return { kind: 'apply', operation, operands, ...span };
  };

  const operand = (depth: number): Expression => {
    const token = peek();
    const { word, start, end } = token;
    if (depth > DEEPEST_NESTING) throw new ExpressionError('it is nested too deeply', token);
    if (!/^[-+(]$|^\.?\d/.test(word) && !NAME.test(word)) throw unexpected('a number, a name or "("');
    next++;
    if (word === '(') return { ...expression(0, depth), start, end: close() };
    if (NAME.test(word))
      return peek().word === '(' ? call(token, depth) : { kind: 'name', name: word, start, end };
    if (word !== '-' && word !== '+') {
      if (!Number.isFinite(Number(word))) throw new ExpressionError(`${word} is too large`, token);
      return { kind: 'number', value: Number(word), start, end };
    }
    const signed = expression(3, depth);
    return word === '+'
      ? signed
      : { kind: 'apply', operation: 'negate', operands: [signed], start, end: signed.end };
  };

  const expression = (weakest: number, depth: number): Expression => {
    let left = operand(depth + 1);
    for (;;) {
      const { word } = peek();
      const strength = word.length === 1 ? PRECEDENCE[word] : undefined;
      if (strength === undefined || strength < weakest) return left;
      next++;
      const right = expression(word === '^' ? strength : strength + 1, depth + 1);
      left = {
        kind: 'apply',
        operation: word as Operation,
        operands: [left, right],
        start: left.start,
        end: right.end,
      };
    }
  };

  const whole = expression(0, 0);
  if (peek() !== last) throw unexpected('an operator such as *');
  return whole;
}

export function namesIn(expression: Expression): (Span & { name: string })[] {
  if (expression.kind === 'apply') return expression.operands.flatMap(namesIn);
  return expression.kind === 'name' ? [expression] : [];
}

export function valueOf(expression: Expression, scope: ReadonlyMap<string, number>): number {
  if (expression.kind === 'number') return expression.value;
  if (expression.kind === 'name') return scope.get(expression.name) ?? NaN;
  const { operation, operands } = expression;
  const apply =
    operation in OPERATORS
      ? OPERATORS[operation as keyof typeof OPERATORS]
      : FUNCTIONS[operation as keyof typeof FUNCTIONS];
  const [a, b] = operands.map((one) => valueOf(one, scope));
  return apply(a, b);
}

/** The innermost term that keeps an expression from being linear in `variables`, if there is one. */
export function nonLinearTerm(expression: Expression, variables: ReadonlySet<string>): Span | undefined {
  if (expression.kind !== 'apply') return undefined;
  const { operation, operands } = expression;
  for (const one of operands) {
    const inner = nonLinearTerm(one, variables);
    if (inner) return inner;
  }
  if (operation === '+' || operation === '-' || operation === 'negate') return undefined;
  const [first, second = false] = operands.map((one) => namesIn(one).some(({ name }) => variables.has(name)));
  if (operation === '*') return first && second ? expression : undefined;
  const isFirstPower = operation === '^' && operands[1].kind === 'number' && operands[1].value === 1;
  return second || (first && operation !== '/' && !isFirstPower) ? expression : undefined;
}
