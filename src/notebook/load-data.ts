import { catalogEntry } from '../data/catalog';
import type { GivenSplit } from '../data/catalog/entry';
import { InputError, quote } from '../data/errors';
import { sha256, type SourceFile } from '../data/source-file';
import type { Task, TaskInputs, TaskTypes } from '../tasks/task';
import type { DataCell } from './document';
import { bytesOf } from './files';
import type { Host } from './host';

export const DEFAULT_HOLDOUT = 0.2;

export interface LoadedData<T extends TaskTypes = TaskTypes> {
  data: T['data'];
  split: GivenSplit;
}

export function assertRoles({ id, roles: { required, optional } }: Task, given: readonly string[]): void {
  const roles = [...required, ...optional];
  const unknown = given.find((role) => !roles.includes(role));
  if (unknown !== undefined)
    throw new InputError(`${id} has no input ${quote(unknown)}; it takes ${roles.join(', ')}`);
  if (given.length === 0) throw new InputError(`${id} needs a file for its input ${quote(required[0])}`);
}

/** The warnings of the files come first, and each once. */
export async function readData<T extends TaskTypes>(task: Task<T>, inputs: TaskInputs): Promise<T['data']> {
  const data = await task.read(inputs);
  data.warnings = [...new Set([...inputs.logs.flatMap(({ warnings }) => warnings), ...data.warnings])];
  return data;
}

export async function loadData<T extends TaskTypes>(
  { source, target, controls }: DataCell,
  task: Task<T>,
  host: Host,
  seed = 0,
): Promise<LoadedData<T>> {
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
    return { data: await readData(task, { files, ...columns, seed, logs: [] }), split };
  }

  assertRoles(task, Object.keys(source.files));
  const files: Record<string, SourceFile> = {};
  const changed: string[] = [];
  for (const [role, reference] of Object.entries(source.files)) {
    const { name, reading } = reference;
    const bytes = 'text' in reference ? bytesOf(reference) : await host.readFile(reference);
    files[role] = { name, bytes, reading };
    if ('sha256' in reference && (await sha256(bytes)) !== reference.sha256)
      changed.push(`${name} has changed since the notebook was saved.`);
  }
  const data = await readData(task, { files, target, controls, seed, logs: [] });
  data.warnings.unshift(...changed);
  return { data, split: task.usualSplit?.(data) ?? { share: DEFAULT_HOLDOUT } };
}
