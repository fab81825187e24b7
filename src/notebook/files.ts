// A notebook either names the user's files by hash, or carries them as text.
import { sha256, textFile } from '../data/source-file';
import { decodeText } from '../data/text/decode';
import type { FileReference, InlineFile, Notebook } from './document';

/** The user's files, by hash. */
export type FileContents = ReadonlyMap<string, Uint8Array>;

type AnyFile = FileReference | InlineFile;

export function mapFiles(notebook: Notebook, change: (file: AnyFile, role: string) => AnyFile): Notebook {
  const cells = notebook.cells.map((cell) => {
    if (cell.type !== 'data' || cell.source.kind !== 'files') return cell;
    const files = Object.fromEntries(
      Object.entries(cell.source.files).map(([role, file]) => [role, change(file, role)]),
    );
    return { ...cell, source: { ...cell.source, files } };
  });
  return { ...notebook, cells };
}

export function namedFiles({ cells }: Notebook): FileReference[] {
  return cells.flatMap((cell) =>
    cell.type === 'data' && cell.source.kind === 'files'
      ? Object.values(cell.source.files).filter((file) => 'sha256' in file)
      : [],
  );
}

/** A path says where someone keeps their files, and means nothing elsewhere. */
export function withoutPaths(notebook: Notebook): Notebook {
  return mapFiles(notebook, (file) => ('sha256' in file ? { name: file.name, sha256: file.sha256 } : file));
}

export function carryingFiles(notebook: Notebook, contents: FileContents): Notebook {
  return mapFiles(withoutPaths(notebook), (file) => {
    const bytes = 'sha256' in file ? contents.get(file.sha256) : undefined;
    return bytes ? { name: file.name, text: decodeText({ name: file.name, bytes }) } : file;
  });
}

/** Takes carried data out again, so that passing the notebook on needs a new consent. A model is not data. */
export async function unpackFiles(notebook: Notebook): Promise<{ notebook: Notebook; files: FileContents }> {
  const carried: InlineFile[] = [];
  mapFiles(notebook, (file, role) => {
    if ('text' in file && role !== 'model') carried.push(file);
    return file;
  });
  const files = new Map<string, Uint8Array>();
  const references = new Map<AnyFile, FileReference>();
  for (const file of carried) {
    const { bytes } = textFile(file.name, file.text);
    const hash = await sha256(bytes);
    files.set(hash, bytes);
    references.set(file, { name: file.name, sha256: hash });
  }
  return { notebook: mapFiles(notebook, (file) => references.get(file) ?? file), files };
}
