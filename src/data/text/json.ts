import { InputError } from '../errors';
import { assertAtMost, DEEPEST_NESTING } from '../limits';

export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < position; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** Calls `visit` with each stretch of a JSON text that lies outside its strings. */
function outsideStrings(text: string, visit: (start: number, end: number) => void): void {
  for (let at = 0; at < text.length; at++) {
    const opening = text.indexOf('"', at);
    visit(at, opening < 0 ? text.length : opening);
    if (opening < 0) return;
    for (at = opening + 1; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
  }
}

export function parseJson(name: string, text: string, firstLine = 1): unknown {
  const placeAt = (position: number): string => `${name}, line ${firstLine - 1 + lineAt(text, position)}`;
  let depth = 0;
  outsideStrings(text, (start, end) => {
    for (let at = start; at < end; at++) {
      if (text[at] === ']' || text[at] === '}') depth--;
      else if ((text[at] === '[' || text[at] === '{') && ++depth > DEEPEST_NESTING)
        assertAtMost(placeAt(at), depth, DEEPEST_NESTING, 'levels of nesting');
    }
  });
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = (error as Error).message.replaceAll(/\s+/g, ' ');
    const position = Number(/position (\d+)/.exec(message)?.[1] ?? NaN);
    if (depth > 0 && !(position < text.trimEnd().length))
      throw new InputError(`${placeAt(text.trimEnd().length)}: this is not valid JSON; it is cut short`);
    const place = Number.isNaN(position) && text.includes('\n') ? name : placeAt(position || 0);
    throw new InputError(`${place}: this is not valid JSON (${message})`);
  }
}

/** Quotes what JSON.parse would round or refuse: long whole numbers, which are ids, and Python's NaN and Infinity. */
export function withExactValues(text: string): string {
  const inexact = /(?<![\d.eE+-])-?\d{16,}(?![\d.eE])|NaN|-?Infinity/g;
  if (text.search(inexact) < 0) return text;
  const pieces: string[] = [];
  let done = 0;
  outsideStrings(text, (start, end) => {
    pieces.push(text.slice(done, start), text.slice(start, end).replaceAll(inexact, '"$&"'));
    done = end;
  });
  return pieces.join('') + text.slice(done);
}
