import { PRECEDENCE, type Expression } from '../../data/model/expression';

const GREEK = new Set(
  'alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega'.split(
    ' ',
  ),
);

export function nameTex(name: string): string {
  const [, stem = name, digits] = /^(\D+?)_?(\d+)$/.exec(name) ?? [];
  // Names are letters, digits and underscores, except a column's, which may hold anything.
  const word = GREEK.has(stem)
    ? `\\${stem}`
    : /^[a-z]$/i.test(stem)
      ? stem
      : `\\textit{${stem.replaceAll(/[^\p{L}\p{N} ]/gu, (symbol) => `\\char"${symbol.codePointAt(0)?.toString(16)} `)}}`;
  return digits ? `${word}_{${digits}}` : word;
}

function strengthOf(expression: Expression): number {
  return (expression.kind === 'apply' && PRECEDENCE[expression.operation]) || Infinity;
}

/** With only the brackets that the meaning needs. */
export function expressionTex(expression: Expression): string {
  if (expression.kind === 'name') return nameTex(expression.name);
  if (expression.kind === 'number') return String(expression.value).replace(/e\+?(.*)/, '\\times 10^{$1}');
  const { operation, operands } = expression;
  const [a, b] = operands.map(expressionTex);
  const held = (i: number, weakest: number): string => {
    const isSigned = i > 0 && strengthOf(operands[i]) === PRECEDENCE.negate;
    return strengthOf(operands[i]) < weakest || isSigned ? `\\left(${[a, b][i]}\\right)` : [a, b][i];
  };
  switch (operation) {
    case '+':
      return `${a} + ${held(1, 1)}`;
    case '-':
      return `${a} - ${held(1, 2)}`;
    case '*':
      return `${held(0, 2)} ${/^\d/.test(b) ? '\\cdot' : '\\,'} ${held(1, 2)}`;
    case '/':
      return `\\frac{${a}}{${b}}`;
    case '^':
      return `{${held(0, 5)}}^{${b}}`;
    case 'negate':
      return `-${held(0, 2)}`;
    case 'sqrt':
      return `\\sqrt{${a}}`;
    case 'abs':
      return `\\left|${a}\\right|`;
    default:
      return `\\operatorname{${operation}}\\left(${b ? `${a}, ${b}` : a}\\right)`;
  }
}
