import { InputError } from '../../data/errors';
import { assertReadableSize } from '../../data/limits';
import type { Reading } from '../../data/reading';
import type { SourceFile } from '../../data/source-file';

/** A file stays a handle on the page, so that only workers pay for its size. */
export interface Dropped {
  key: string;
  file: File;
  role?: string;
  reading?: Reading;
}

/** What the user has given and corrected so far. */
export interface Import {
  files: Dropped[];
  task?: string;
  target: string[];
  controls: string[];
}

export async function readDropped(file: File): Promise<SourceFile> {
  assertReadableSize(file.name, file.size);
  const buffer = await file.arrayBuffer().catch(() => {
    throw new InputError(`${file.name}: this cannot be read as a file; if it has changed, add it again`);
  });
  return { name: file.name, bytes: new Uint8Array(buffer) };
}

/** A model is JSON too, but has no cells. */
export async function isNotebookFile(file: File): Promise<boolean> {
  if (!/\.json$/i.test(file.name)) return false;
  const start = await file
    .slice(0, 1 << 16)
    .text()
    .catch(() => '');
  return /"cells"\s*:/.test(start) && /"version"\s*:/.test(start);
}
