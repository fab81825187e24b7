// A link is the page's address, "#n=", and the notebook's JSON as base64url of raw deflate.
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { InputError } from '../data/errors';
import { notebookFromJson, type Notebook } from './document';

const MARKER = '#n=';
const LARGEST_NOTEBOOK_BYTES = 16 * 2 ** 20;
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

export function notebookFromLink(link: string): Notebook {
  const payload = link.slice(link.indexOf(MARKER) + MARKER.length).trim();
  if (payload.length > LONGEST_PAYLOAD)
    throw new InputError('The link: it is longer than the limit of 1 MiB');
  let bytes: Uint8Array;
  try {
    const packed = Uint8Array.from(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), (byte) =>
      byte.charCodeAt(0),
    );
    bytes = inflateSync(packed, { out: new Uint8Array(LARGEST_NOTEBOOK_BYTES + 1) });
  } catch {
    throw new InputError(
      `The link: the part after ${MARKER} is damaged or cut short; copy the whole link again`,
    );
  }
  if (bytes.length > LARGEST_NOTEBOOK_BYTES)
    throw new InputError('The link: its notebook is larger than the limit of 16 MiB');
  return notebookFromJson(strFromU8(bytes), 'The link');
}
