// A notebook either names the user's files by hash, or carries them.
import { InputError } from '../data/errors';
import { sha256, textFile } from '../data/source-file';
import type { AnyFile, FileReference, InlineFile, Notebook } from './document';

/** The user's files, by hash. */
export type FileContents = ReadonlyMap<string, Uint8Array>;

/** A multiple of 3, so that the pieces join without padding. */
const BASE64_PIECE = 3 * 4096;

export function bytesOf({ name, text, isBase64 }: InlineFile): Uint8Array {
  if (!isBase64) return textFile(name, text).bytes;
  try {
    const letters = atob(text);
    return new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i));
  } catch {
    throw new InputError(`${name}: the copy in the notebook is not valid base64`);
  }
}

/** Byte for byte, so that the file is read the same way wherever it is opened. */
function carried(bytes: Uint8Array): Pick<InlineFile, 'text' | 'isBase64'> {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  if (!text.includes('\ufffd') && !text.includes('\0')) return { text };
  const pieces = Array.from({ length: Math.ceil(bytes.length / BASE64_PIECE) }, (_, i) =>
    btoa(String.fromCharCode(...bytes.subarray(i * BASE64_PIECE, (i + 1) * BASE64_PIECE))),
  );
  return { text: pieces.join(''), isBase64: true };
}

export function mapFiles(notebook: Notebook, change: (file: AnyFile, role: string) => AnyFile): Notebook {
  const cells = notebook.cells.map((cell) => {
    if (cell.type === 'run' && cell.trained) return { ...cell, trained: change(cell.trained, 'trained') };
    if (cell.type !== 'data' || cell.source.kind !== 'files') return cell;
    const files = Object.fromEntries(
      Object.entries(cell.source.files).map(([role, file]) => [role, change(file, role)]),
    );
    return { ...cell, source: { ...cell.source, files } };
  });
  return { ...notebook, cells };
}

export function namedFiles(notebook: Notebook): FileReference[] {
  const named: FileReference[] = [];
  mapFiles(notebook, (file) => {
    if ('sha256' in file) named.push(file);
    return file;
  });
  return named;
}

/** A path says where someone keeps their files, and means nothing elsewhere. */
export function withoutPaths(notebook: Notebook): Notebook {
  return mapFiles(notebook, (file) =>
    'sha256' in file ? { name: file.name, sha256: file.sha256, reading: file.reading } : file,
  );
}

export function carryingFiles(notebook: Notebook, contents: FileContents): Notebook {
  return mapFiles(withoutPaths(notebook), (file) => {
    const bytes = 'sha256' in file ? contents.get(file.sha256) : undefined;
    return bytes ? { name: file.name, ...carried(bytes), reading: file.reading } : file;
  });
}

/** Takes carried data out again, so that passing the notebook on needs a new consent. A model is not data. */
export async function unpackFiles(notebook: Notebook): Promise<{ notebook: Notebook; files: FileContents }> {
  const inline: InlineFile[] = [];
  mapFiles(notebook, (file, role) => {
    if ('text' in file && role !== 'model') inline.push(file);
    return file;
  });
  const files = new Map<string, Uint8Array>();
  const references = new Map<AnyFile, FileReference>();
  for (const file of inline) {
    const bytes = bytesOf(file);
    const hash = await sha256(bytes);
    files.set(hash, bytes);
    references.set(file, { name: file.name, sha256: hash, reading: file.reading });
  }
  return { notebook: mapFiles(notebook, (file) => references.get(file) ?? file), files };
}
