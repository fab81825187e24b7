// Turns the arguments of `credence run` and `credence predict` into a notebook.
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { InputError, quote } from '../data/errors';
import { sha256 } from '../data/source-file';
import { decodeText } from '../data/text/decode';
import type { BackendRequest } from '../engine';
import type { Method, Preset, Settings } from '../methods/method';
import { methodById } from '../methods/registry';
import { parseSetting } from '../methods/settings';
import {
  NOTEBOOK_VERSION,
  notebookFromJson,
  parseNotebook,
  type DataCell,
  type FileReference,
  type InlineFile,
  type Notebook,
  type RunCell,
} from '../notebook/document';
import { isLink, notebookFromLink } from '../notebook/link';
import { assertRoles } from '../notebook/load-data';
import { answeringCell, isSavedModel, readSavedModel } from '../notebook/saved-model';
import { readInput } from './files';
import { readingFlags, readingFor, type ReadingOptions } from './reading-flags';

export interface ExperimentOptions extends ReadingOptions {
  data?: string;
  input?: string[];
  target?: string;
  controls?: string;
  preset?: Preset;
  set?: string[];
  holdout?: string;
  seed?: string;
  backend?: BackendRequest;
}

export interface Experiment {
  notebook: Notebook;
  /** What the paths in the notebook are relative to. */
  folder: string;
  /** Files that have been read already, by hash. A pipe can be read only once. */
  contents: Map<string, Uint8Array>;
}

function pairOf(flag: string, form: string, text: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 1) throw new InputError(`${flag} takes ${form}, not ${quote(text)}`);
  return [text.slice(0, at), text.slice(at + 1)];
}

function numberOf(
  flag: string,
  text: string | undefined,
  range: string,
  isInRange: (value: number) => boolean,
): number | undefined {
  if (text === undefined) return undefined;
  if (text.trim() !== '' && isInRange(Number(text))) return Number(text);
  throw new InputError(`${flag} must be ${range}, not ${quote(text)}`);
}

export function wholeNumberOf(
  flag: string,
  text: string | undefined,
  least: number,
  most?: number,
): number | undefined {
  return numberOf(
    flag,
    text,
    `a whole number from ${least}${most === undefined ? '' : ` to ${most}`}`,
    (value) => Number.isSafeInteger(value) && value >= least && value <= (most ?? Infinity),
  );
}

export function columnsOf(text: string | undefined): string[] {
  return text?.split(',').map((name) => name.trim()) ?? [];
}

export function settingsFrom(method: Method, pairs: readonly string[] = []): Settings {
  return Object.fromEntries(
    pairs
      .map((text) => pairOf('--set', 'NAME=VALUE', text))
      .map(([name, value]) => [name, parseSetting(method, name, value)]),
  );
}

/** Reads the file into `contents`. */
async function referenceTo(path: string, contents: Experiment['contents']): Promise<FileReference> {
  const bytes = await readInput(path);
  const hash = await sha256(bytes);
  contents.set(hash, bytes);
  return { name: basename(path), path: resolve(path), sha256: hash };
}

function holdoutFrom(text: string | undefined): number | undefined {
  return numberOf('--holdout', text, 'a share from 0 to below 1', (share) => share >= 0 && share < 1);
}

/** A notebook of the data that the flags name, and one run of it. */
async function withData(
  method: Method,
  run: Partial<RunCell>,
  options: ExperimentOptions,
  contents = new Map<string, Uint8Array>(),
): Promise<Experiment> {
  const holdout = holdoutFrom(options.holdout);
  if ((options.data === undefined) === (options.input === undefined))
    throw new InputError('Give either --data CATALOG_ID or --input ROLE=FILE');

  const [correction] = readingFlags(options);
  if (options.data !== undefined && correction)
    throw new InputError(`${correction} is for your own files, not for --data`);

  const inputs = (options.input ?? []).map((text) => pairOf('--input', 'ROLE=FILE', text));
  if (options.input)
    assertRoles(
      method.task,
      inputs.map(([role]) => role),
    );
  const files: Record<string, FileReference | InlineFile> = {};
  for (const [role, path] of inputs) {
    if (role in files) throw new InputError(`--input names ${quote(role)} twice`);
    const text = existsSync(path) ? undefined : method.task.builtIn?.(role, path);
    if (text !== undefined) {
      files[role] = { name: path, text };
      continue;
    }
    files[role] = { ...(await referenceTo(path, contents)), reading: readingFor(role, options) };
  }

  const source: DataCell['source'] =
    options.data === undefined ? { kind: 'files', files } : { kind: 'catalog', id: options.data };
  const notebook = parseNotebook({
    version: NOTEBOOK_VERSION,
    title: `${method.title} on ${
      options.data ??
      Object.values(files)
        .map((file) => file.name)
        .join(' and ')
    }`,
    cells: [
      {
        type: 'data',
        id: 'data',
        source,
        target: columnsOf(options.target),
        controls: columnsOf(options.controls),
      },
      { type: 'run', id: 'run', data: 'data', method: method.id, ...run, holdout, backend: options.backend },
    ],
  });
  return { notebook, folder: '.', contents };
}

function fromFlags(methodId: string, options: ExperimentOptions): Promise<Experiment> {
  const method = methodById(methodId);
  const run = {
    preset: options.preset,
    settings: settingsFrom(method, options.set),
    seed: wholeNumberOf('--seed', options.seed, 0),
  };
  return withData(method, run, options);
}

/** `path` is a saved model's. */
export async function predictionFrom(path: string, options: ExperimentOptions): Promise<Experiment> {
  const contents = new Map<string, Uint8Array>();
  const file = await referenceTo(path, contents);
  const saved = await readSavedModel({ name: path, bytes: contents.get(file.sha256) as Uint8Array });
  return withData(methodById(saved.method), answeringCell(saved, file), options, contents);
}

/** `subject` is a method's id, a notebook file or a link. */
export async function experimentFrom(subject: string, options: ExperimentOptions): Promise<Experiment> {
  if (!isLink(subject) && !/[./\\]/.test(subject)) return fromFlags(subject, options);
  const [extra] = Object.keys(options);
  if (extra)
    throw new InputError(`--${extra} cannot be used with a notebook or a link, which holds its own choices`);
  return notebookFrom(subject);
}

export async function notebookFrom(subject: string): Promise<Experiment> {
  if (isLink(subject)) return { notebook: notebookFromLink(subject), folder: '.', contents: new Map() };
  const bytes = await readInput(subject);
  if (isSavedModel(bytes)) throw new InputError(`${subject}: this is a saved model; use "credence predict"`);
  const text = decodeText({ name: subject, bytes });
  return { notebook: notebookFromJson(text, subject), folder: dirname(subject), contents: new Map() };
}
