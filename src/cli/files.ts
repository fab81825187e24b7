// The user's files, with the system's errors turned into one plain line.
import { access, constants, mkdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { InputError } from '../data/errors';
import { assertReadableSize } from '../data/limits';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'this is a folder, not a file',
  ENOTDIR: 'part of this path is a file, not a folder',
  EEXIST: 'this is a file, not a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

async function naming<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`${path}: ${CAUSES[code] ?? `it cannot be used (${code})`}`);
  }
}

export function readInput(path: string): Promise<Uint8Array> {
  return naming(path, async () => {
    assertReadableSize(path, (await stat(path)).size);
    return readFile(path);
  });
}

/** Call before a run, so that a bad folder does not cost its result. */
export function prepareFolder(path: string): Promise<void> {
  return naming(path, async () => {
    await mkdir(path, { recursive: true });
    await access(path, constants.W_OK);
  });
}

export function writeOutput(path: string, text: string | Uint8Array | Iterable<string>): Promise<void> {
  return naming(path, () => writeFile(path, text));
}

/** The file gets its name only once it is whole, so that other processes, or a kill, never meet half of one. */
export function writeWhole(path: string, contents: string | Uint8Array): Promise<void> {
  const unfinished = `${path}.${crypto.randomUUID()}.part`;
  return naming(path, async () => {
    try {
      await writeFile(unfinished, contents);
      await rename(unfinished, path);
    } finally {
      await rm(unfinished, { force: true });
    }
  });
}
