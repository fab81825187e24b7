import { writeCsv, type Cell } from '../csv';
import { textFile, type SourceFile } from '../source-file';

/** A public file at an address that is pinned to a commit. */
export interface RemoteFile {
  name: string;
  url: string;
  bytes: number;
  sha256: string;
}

/** Gives a remote file's verified bytes, from wherever the host keeps or gets them. */
export type FetchFile = (file: RemoteFile) => Promise<Uint8Array>;

/** The rows to score on: fixed ones, or a random share. Where `training` is given, any other row is hidden but not scored. */
export type GivenSplit =
  { heldOut: number[]; training?: number[]; validation?: number[] } | { share: number };

/** The share of edges that papers on link prediction hide. */
export const LINK_HOLDOUT = 0.1;

export interface CatalogData {
  /** The same tables, by role, that a user would give. */
  files: Record<string, SourceFile>;
  split: GivenSplit;
  /** The columns to predict, unless the user names others. */
  target?: string[];
  controls?: string[];
}

export interface CatalogEntry {
  id: string;
  task: string;
  title: string;
  credit: string;
  licence: string;
  /** The outlines on which the nodes are drawn. */
  map?: 'us-counties';
  /** What it downloads; nothing if it is bundled or simulated. */
  downloads?: RemoteFile[];
  load: (fetchFile: FetchFile) => Promise<CatalogData>;
  /** The same data as other tasks take it, by task. */
  alsoFor?: Record<string, CatalogEntry['load']>;
}

/** `folder` is owner/repository/commit/path on GitHub. */
export function pinned(folder: string, path: string, bytes: number, sha256: string): RemoteFile {
  return {
    name: path.replace(/^.*\//, ''),
    url: `https://raw.githubusercontent.com/${folder}/${path}`,
    bytes,
    sha256,
  };
}

export function csvFile(name: string, header: string[], rows: Cell[][]): SourceFile {
  return textFile(name, writeCsv({ header, rows }));
}

export function edgeFile(name: string, pairs: Cell[][]): SourceFile {
  return csvFile(name, ['source', 'target'], pairs);
}

export function linesIn(bytes: Uint8Array): string[] {
  return new TextDecoder().decode(bytes).trim().split(/\r?\n/);
}

export async function fetched(fetchFile: FetchFile, file: RemoteFile): Promise<SourceFile> {
  return { name: file.name, bytes: await fetchFile(file) };
}

export async function allFetched(fetchFile: FetchFile, files: readonly RemoteFile[]): Promise<SourceFile[]> {
  const found = [];
  for (const file of files) found.push(await fetched(fetchFile, file));
  return found;
}
