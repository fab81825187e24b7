/** A fault in what the user gave. The message is one line: the file, the place and the cause. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Nothing is wrong with the files that were given, but the task needs another. */
export class MissingInput extends InputError {}

export function misfit(files: string, cause: string): InputError {
  return new InputError(`${files}: this does not fit the saved model. ${cause}`);
}

/** The cause of a `misfit`, from a method, which does not know the names of the files. The runner adds them. */
export class Misfit extends InputError {}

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

/** The result of some work, or nothing if it refuses its input. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
