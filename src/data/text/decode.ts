import { InputError } from '../errors';
import type { SourceFile } from '../source-file';

// Windows-1252 differs from Latin-1 only at 0x80–0x9f. Some versions of Node decode it as Latin-1.
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

function utf16Kind(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, it shows as a zero in every other byte.
  const head = bytes.subarray(0, 200);
  const isMostlyZero = (parity: number): boolean =>
    head.filter((byte, i) => i % 2 === parity && byte === 0).length > head.length / 4;
  if (isMostlyZero(0) === isMostlyZero(1)) return undefined;
  return isMostlyZero(1) ? 'utf-16le' : 'utf-16be';
}

function decodeBytes({ name, bytes }: SourceFile): string {
  const wide = utf16Kind(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Text in a one-byte code page almost never forms valid UTF-8 beyond ASCII, so this is UTF-8 with a flaw.
    const lenient = new TextDecoder().decode(bytes);
    const flaws = lenient.split('\ufffd');
    if ((lenient.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0) >= flaws.length) {
      throw new InputError(
        `${name}, line ${flaws[0].split('\n').length}: a byte here is not valid UTF-8; save the file as UTF-8 again`,
      );
    }
    return new TextDecoder('latin1')
      .decode(bytes)
      .replaceAll(/[\u0080-\u009f]/g, (code) => WINDOWS_1252[code.charCodeAt(0) - 0x80]);
  }
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, with every line ending as \n. */
export function decodeText({ name, bytes }: SourceFile): string {
  const text = decodeBytes({ name, bytes });
  if (text.includes('\0')) throw new InputError(`${name}: this is not a text file; save it as CSV`);
  return text.replaceAll(/\r*\n|\r/g, '\n').replaceAll('\ufeff', '');
}

export function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = Number(/position (\d+)/.exec(message)?.[1] ?? NaN);
    const line = Number.isNaN(position) ? '' : `, line ${text.slice(0, position).split('\n').length}`;
    throw new InputError(`${name}${line}: this is not valid JSON (${message})`);
  }
}
