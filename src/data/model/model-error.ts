import { InputError, quote } from '../errors';
import { ExpressionError, namesIn, parseExpression, type Expression, type Span } from './expression';

/** A mistake in a model, with enough of its place for an editor to mark it. */
export class ModelError extends InputError {
  readonly path: string;
  readonly reason: string;
  readonly span: Span | undefined;

  constructor(file: string, path: string, reason: string, span?: Span) {
    super(`${file}${path && `, ${path}`}${span ? `, character ${span.start + 1}` : ''}: ${reason}`);
    this.path = path;
    this.reason = reason;
    this.span = span;
  }
}

/** Parses an expression that may use only the `known` names. */
export function readExpression(
  file: string,
  path: string,
  text: string,
  known: ReadonlySet<string>,
  kinds: string,
): Expression {
  try {
    const expression = parseExpression(text);
    const unknown = namesIn(expression).find(({ name }) => !known.has(name));
    if (!unknown) return expression;
    const alike = [...known].find((name) => name.toLowerCase() === unknown.name.toLowerCase());
    throw new ExpressionError(
      `${quote(unknown.name)} is not ${kinds}${alike ? `; did you mean ${quote(alike)}?` : ''}`,
      unknown,
    );
  } catch (error) {
    throw error instanceof ExpressionError ? new ModelError(file, path, error.message, error.span) : error;
  }
}
