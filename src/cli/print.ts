/** Users' names may hold line breaks and terminal escapes. */
export function printable(text: string): string {
  return text.replaceAll(/\p{Cc}+/gu, ' ');
}

/** One word of a POSIX shell's command, whatever it holds. */
export function shellWord(text: string): string {
  return /^[\w./=,:+-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

export function printWarning(message: string): void {
  process.stderr.write(`warning: ${printable(message)}\n`);
}

/** Part of the work failed, through no fault in the input. The message is written for the user. */
export class Unfinished extends Error {}
