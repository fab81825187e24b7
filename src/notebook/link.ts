// A link is the page's address, "#n=", and the notebook's JSON as base64url of raw deflate.
import { deflateSync, Inflate, strToU8 } from 'fflate';
import { InputError } from '../data/errors';
import { notebookFromJson, type Notebook } from './document';
import { withoutPaths } from './files';

const MARKER = '#n=';
const LARGEST_NOTEBOOK_BYTES = 16 * 2 ** 20;
const PIECE_BYTES = 4096;
const LONGEST_PAYLOAD = 2 ** 20;

export function isLink(text: string): boolean {
  return text.includes(MARKER);
}

export function linkTo(notebook: Notebook, page: string): string {
  const packed = Array.from(deflateSync(strToU8(JSON.stringify(notebook))), (byte) =>
    String.fromCharCode(byte),
  ).join('');
  return page + MARKER + btoa(packed).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Someone else wrote the link, so it may name files but not say where they are. */
export function notebookFromLink(link: string): Notebook {
  const payload = link.slice(link.indexOf(MARKER) + MARKER.length).trim();
  if (payload.length > LONGEST_PAYLOAD)
    throw new InputError('The link: it is longer than the limit of 1 MiB');
  const decoder = new TextDecoder();
  let [text, bytes, isWhole] = ['', 0, false];
  const inflater = new Inflate((piece, isLast) => {
    text += decoder.decode(piece, { stream: !isLast });
    bytes += piece.length;
    isWhole = isLast;
  });
  try {
    const packed = Uint8Array.from(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), (byte) =>
      byte.charCodeAt(0),
    );
    // In small pieces, so that a link which would swell a thousandfold is stopped early.
    for (let at = 0; at < packed.length && bytes <= LARGEST_NOTEBOOK_BYTES; at += PIECE_BYTES) {
      inflater.push(packed.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= packed.length);
    }
  } catch {
    isWhole = false;
  }
  if (bytes > LARGEST_NOTEBOOK_BYTES)
    throw new InputError('The link: its notebook is larger than the limit of 16 MiB');
  if (!isWhole)
    throw new InputError(
      `The link: the part after ${MARKER} is damaged or cut short; copy the whole link again`,
    );
  return withoutPaths(notebookFromJson(text, 'The link'));
}
