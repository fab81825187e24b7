// The user's notebooks, their files and their last results, in IndexedDB.
import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import { InputError } from '../../data/errors';
import { parseNotebook, type Notebook } from '../../notebook/document';
import { namedFiles, type FileContents } from '../../notebook/files';
import type { RunState } from '../worker/run-state';
import type { Launch } from '../worker/launch';
import { deleteCheckpoints } from './checkpoints';

export interface StoredNotebook {
  id: string;
  /** Counts the saves, so that a tab can tell when another has saved in between. */
  revision: number;
  updated: number;
  notebook: Notebook;
}

export interface StoredResult {
  launch: Launch;
  state: RunState;
}

interface Schema extends DBSchema {
  notebooks: { key: string; value: StoredNotebook };
  /** By sha256. */
  files: { key: string; value: Uint8Array };
  results: { key: [notebook: string, cell: string]; value: StoredResult };
}

const STORAGE_VERSION = 1;
/** Storing takes several copies, and stalls the page meanwhile. */
const MOST_RESULT_BYTES = 100 * 2 ** 20;

let opened: Promise<IDBPDatabase<Schema>> | undefined;

async function database(): Promise<IDBPDatabase<Schema>> {
  opened ??= openDB<Schema>('credence', STORAGE_VERSION, {
    upgrade(empty) {
      empty.createObjectStore('notebooks', { keyPath: 'id' });
      empty.createObjectStore('files');
      empty.createObjectStore('results');
    },
  });
  return opened;
}

export function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (word) => word.toString(36)).join('');
}

/** If another tab has saved since `revision`, this becomes a copy, so that neither's work is lost. */
export async function saveNotebook(
  id: string,
  revision: number,
  notebook: Notebook,
  files: FileContents,
): Promise<StoredNotebook> {
  const transaction = (await database()).transaction(['notebooks', 'files'], 'readwrite');
  const [notebooks, contents] = [transaction.objectStore('notebooks'), transaction.objectStore('files')];
  const isContested = ((await notebooks.get(id))?.revision ?? revision) !== revision;
  const stored = { id: isContested ? newId() : id, revision: revision + 1, updated: Date.now(), notebook };
  for (const { sha256 } of namedFiles(notebook)) {
    const bytes = files.get(sha256);
    if (bytes && (await contents.count(sha256)) === 0) await contents.put(bytes, sha256);
  }
  await Promise.all([notebooks.put(stored), transaction.done]);
  return stored;
}

export async function loadNotebook(id: string): Promise<StoredNotebook> {
  const stored = await (await database()).get('notebooks', id);
  if (!stored)
    throw new InputError(
      'This browser holds no notebook at this address. To send a notebook to someone, use Share.',
    );
  return { ...stored, notebook: parseNotebook(stored.notebook, 'The saved notebook') };
}

/** The newest first. */
export async function listNotebooks(): Promise<StoredNotebook[]> {
  return (await (await database()).getAll('notebooks')).toSorted((a, b) => b.updated - a.updated);
}

/** With its results, the files that no other notebook uses, and the checkpoints of runs on those. */
export async function deleteNotebook(id: string): Promise<void> {
  const transaction = (await database()).transaction(['notebooks', 'files', 'results'], 'readwrite');
  await transaction.objectStore('notebooks').delete(id);
  await transaction.objectStore('results').delete(IDBKeyRange.bound([id], [id, []]));
  const used = new Set(
    (await transaction.objectStore('notebooks').getAll()).flatMap(({ notebook }) =>
      namedFiles(notebook).map((file) => file.sha256),
    ),
  );
  const unused = (await transaction.objectStore('files').getAllKeys()).filter((hash) => !used.has(hash));
  for (const hash of unused) await transaction.objectStore('files').delete(hash);
  await transaction.done;
  await deleteCheckpoints((signature) => unused.some((hash) => signature.includes(hash)));
}

/** Those of a notebook's files that this browser holds. */
export async function loadFiles(notebook: Notebook): Promise<FileContents> {
  const files = new Map<string, Uint8Array>();
  for (const { sha256 } of namedFiles(notebook)) {
    const bytes = await (await database()).get('files', sha256);
    if (bytes) files.set(sha256, bytes);
  }
  return files;
}

/** Of the typed arrays in records, which are the bulk of a large graph. Lists are not searched. */
function arrayBytes(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return 0;
  return Object.values(value).reduce<number>((total, part) => total + arrayBytes(part), 0);
}

/** A result that is too large takes the older one with it, and is computed again when it is wanted. */
export async function saveResult(notebook: string, result: StoredResult): Promise<void> {
  const key: Schema['results']['key'] = [notebook, result.launch.cell.id];
  if (arrayBytes(result.state) > MOST_RESULT_BYTES) await (await database()).delete('results', key);
  else await (await database()).put('results', result, key);
}

export async function loadResult(notebook: string, cell: string): Promise<StoredResult | undefined> {
  return (await database()).get('results', [notebook, cell]);
}
