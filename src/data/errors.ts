/** A fault in what the user gave. The message is one line: the file, the place and the cause. */
export class InputError extends Error {
  override name = 'InputError';
}

const LONGEST_QUOTE = 60;

/** Users' text for a message: quoted, short, and free of control characters. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

export function quoteList(texts: readonly string[], most = 8): string {
  const shown = texts.slice(0, most).map(quote).join(', ');
  return texts.length > most ? `${shown} and ${texts.length - most} more` : shown;
}

/** "1 node", "2,277 nodes". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
