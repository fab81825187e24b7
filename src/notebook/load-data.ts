import { catalogEntry } from '../data/catalog';
import type { GivenSplit } from '../data/catalog/entry';
import { InputError, quote } from '../data/errors';
import { sha256, type SourceFile } from '../data/source-file';
import { decodeText } from '../data/text/decode';
import type { Task, TaskInputs, TaskTypes } from '../tasks/task';
import type { AnyFile, DataCell, FileReference } from './document';
import { bytesOf } from './files';
import type { Host } from './host';
import type { SavedModel } from './saved-model';

export const DEFAULT_HOLDOUT = 0.2;

export interface LoadedData<T extends TaskTypes = TaskTypes> {
  data: T['data'];
  split: GivenSplit;
  /** What was read, with each file by its name and its hash. */
  origin?: Pick<OpenedData, 'source' | 'target' | 'controls'>;
  /** The text of a filter's model file. */
  equations?: string;
  /** The saved model that is to answer. Data that is new to it is not split by its protocol. */
  trained?: { model: SavedModel; isNewData: boolean };
}

export function assertRoles({ id, roles: { required, optional } }: Task, given: readonly string[]): void {
  const roles = [...required, ...optional];
  const unknown = given.find((role) => !roles.includes(role));
  if (unknown !== undefined)
    throw new InputError(`${id} has no input ${quote(unknown)}; it takes ${roles.join(', ')}`);
  if (given.length === 0) throw new InputError(`${id} needs a file for its input ${quote(required[0])}`);
}

/** The warnings of the files come first, and each once. */
export async function readData<T extends TaskTypes>(
  task: Task<T>,
  inputs: TaskInputs,
  layout?: T['layout'],
): Promise<T['data']> {
  const data = await task.read(inputs, layout);
  data.warnings = [...new Set([...inputs.logs.flatMap(({ warnings }) => warnings), ...data.warnings])];
  return data;
}

export async function openFile(file: AnyFile, host: Host): Promise<SourceFile> {
  const { name, reading } = file;
  return { name, reading, bytes: 'text' in file ? bytesOf(file) : await host.readFile(file) };
}

/** The files of a data cell, before they are read. */
export interface OpenedData extends Pick<TaskInputs, 'files' | 'target' | 'controls'> {
  split?: GivenSplit;
  source: DataCell['source'];
  warnings: string[];
}

export async function openData(
  { source, target, controls }: DataCell,
  task: Task,
  host: Host,
): Promise<OpenedData> {
  if (source.kind === 'catalog') {
    const entry = catalogEntry(source.id);
    const load = entry.task === task.id ? entry.load : entry.alsoFor?.[task.id];
    if (!load) throw new InputError(`The data set ${entry.id} is for ${entry.task}, not ${task.id}`);
    const { files, split, ...usual } = await load(host.fetchFile);
    const columns = {
      target: target.length > 0 ? target : (usual.target ?? []).filter((name) => !controls.includes(name)),
      controls:
        controls.length > 0 ? controls : (usual.controls ?? []).filter((name) => !target.includes(name)),
    };
    return { files, ...columns, split, source, warnings: [] };
  }

  assertRoles(task, Object.keys(source.files));
  const files: Record<string, SourceFile> = {};
  const found: Record<string, FileReference> = {};
  const warnings: string[] = [];
  for (const [role, reference] of Object.entries(source.files)) {
    const { name, reading, bytes } = (files[role] = await openFile(reference, host));
    found[role] = { name, reading, sha256: await sha256(bytes) };
    if ('sha256' in reference && found[role].sha256 !== reference.sha256)
      warnings.push(`${name} has changed since the notebook was saved.`);
  }
  return { files, target, controls, source: { kind: 'files', files: found }, warnings };
}

export async function readOpened<T extends TaskTypes>(
  { files, target, controls, split, source, warnings }: OpenedData,
  task: Task<T>,
  seed: number,
  layout?: T['layout'],
): Promise<LoadedData<T>> {
  const data = await readData(task, { files, target, controls, seed, logs: [] }, layout);
  data.warnings.unshift(...warnings);
  return {
    data,
    split: split ?? task.usualSplit?.(data) ?? { share: DEFAULT_HOLDOUT },
    origin: { source, target, controls },
    equations: files.model && decodeText(files.model),
  };
}

export async function loadData<T extends TaskTypes>(
  cell: DataCell,
  task: Task<T>,
  host: Host,
  seed = 0,
): Promise<LoadedData<T>> {
  return readOpened(await openData(cell, task, host), task, seed);
}
