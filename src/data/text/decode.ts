import { InputError, quote } from '../errors';
import { assertReadableSize, MOST_MARKUP_BYTES } from '../limits';
import type { SourceFile } from '../source-file';

// Windows-1252 differs from Latin-1 only at 0x80–0x9f. Some versions of Node decode it as Latin-1.
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';
const PIECE_BYTES = 1 << 20;
const END_OF_FILE_MARK = 0x1a;

export function utf16Kind(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, it shows as a zero in every other byte.
  const head = bytes.subarray(0, 200);
  const isMostlyZero = (parity: number): boolean =>
    head.filter((byte, i) => i % 2 === parity && byte === 0).length > head.length / 4;
  if (isMostlyZero(0) === isMostlyZero(1)) return undefined;
  return isMostlyZero(1) ? 'utf-16le' : 'utf-16be';
}

/** In pieces, so that a large file never exists as one string. */
function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      end = start + PIECE_BYTES;
      while (end < start + PIECE_BYTES + 3 && bytes[end] >> 6 === 0b10) end++;
      decoder.decode(bytes.subarray(start, end));
    }
    return true;
  } catch {
    return false;
  }
}

function encodingOf({ name, bytes, reading }: SourceFile): string {
  if (reading?.encoding !== undefined) {
    try {
      return new TextDecoder(reading.encoding).encoding;
    } catch {
      throw new InputError(`${name}: there is no encoding ${quote(reading.encoding)}`);
    }
  }
  const wide = utf16Kind(bytes);
  if (wide) return wide;
  if (bytes.subarray(0, PIECE_BYTES).includes(0))
    throw new InputError(`${name}: this is not a text file, nor another format that Credence reads`);
  if (isUtf8(bytes)) return 'utf-8';
  // Text in a one-byte code page almost never forms valid UTF-8 beyond ASCII, so this is UTF-8 with a flaw.
  const lenient = new TextDecoder().decode(bytes.subarray(0, MOST_MARKUP_BYTES));
  const flaws = lenient.split('\ufffd');
  if ((lenient.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0) >= flaws.length) {
    throw new InputError(
      `${name}, line ${flaws[0].split('\n').length}: a byte here is not valid UTF-8; save the file as UTF-8 again, or name its encoding`,
    );
  }
  return 'windows-1252';
}

function transcoded(bytes: Uint8Array, encoding: string): Uint8Array {
  const text = new TextDecoder(encoding).decode(bytes);
  return new TextEncoder().encode(
    encoding === 'windows-1252'
      ? text.replaceAll(/[\u0080-\u009f]/g, (code) => WINDOWS_1252[code.charCodeAt(0) - 0x80])
      : text,
  );
}

/** A text file's content as UTF-8 without a mark, and the encoding that it was in. */
export function toUtf8(source: SourceFile): { bytes: Uint8Array; encoding: string } {
  const encoding = encodingOf(source);
  const all = encoding === 'utf-8' ? source.bytes : transcoded(source.bytes, encoding);
  let start = 0;
  while (all[start] === 0xef && all[start + 1] === 0xbb && all[start + 2] === 0xbf) start += 3;
  const length = all.length - start - Number(all.at(-1) === END_OF_FILE_MARK);
  return { bytes: new Uint8Array(all.buffer, all.byteOffset + start, length), encoding };
}

/** The text of a file, with every line ending as \n. */
export function decodeText(source: SourceFile): string {
  assertReadableSize(source.name, source.bytes.length, MOST_MARKUP_BYTES);
  return new TextDecoder().decode(toUtf8(source).bytes).replaceAll(/\r{0,2}\n|\r/g, '\n');
}

/** The first characters that are not white space, by which a kind of text is told. */
export function startOf({ bytes }: SourceFile, length = 512): string {
  return new TextDecoder(utf16Kind(bytes)).decode(bytes.subarray(0, length)).trimStart();
}
