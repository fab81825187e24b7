import { InputError } from '../errors';
import { sha256, type SourceFile } from '../source-file';

/** A public file at an address that is pinned to a commit. */
export interface RemoteFile {
  name: string;
  url: string;
  bytes: number;
  sha256: string;
}

/** Gives a remote file's verified bytes, from wherever the host keeps or gets them. */
export type FetchFile = (file: RemoteFile) => Promise<Uint8Array>;

/** The rows to score on: fixed ones, or a random share. */
export type GivenSplit = { heldOut: number[] } | { share: number };

export interface CatalogData {
  /** The same tables, by role, that a user would give. */
  files: Record<string, SourceFile>;
  split: GivenSplit;
  /** The columns to predict, unless the user names others. */
  target?: string[];
}

export interface CatalogEntry {
  id: string;
  task: string;
  title: string;
  credit: string;
  licence: string;
  /** The outlines on which the nodes are drawn. */
  map?: 'us-counties';
  load: (fetchFile: FetchFile) => Promise<CatalogData>;
}

export async function download(file: RemoteFile, advice: string): Promise<Uint8Array> {
  const response = await fetch(file.url, { signal: AbortSignal.timeout(120_000) }).catch(() => undefined);
  if (!response?.ok) throw new InputError(`${file.name}: cannot download ${file.url}. ${advice}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  if ((await sha256(bytes)) !== file.sha256)
    throw new InputError(`${file.name}: the download from ${file.url} has the wrong sha256. ${advice}`);
  return bytes;
}
