import { catalogEntry } from '../data/catalog';
import type { GivenSplit } from '../data/catalog/entry';
import { InputError, quote } from '../data/errors';
import { sha256, textFile, type SourceFile } from '../data/source-file';
import type { Task, TaskTypes } from '../tasks/task';
import type { DataCell } from './document';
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
  const missing = required.find((role) => !given.includes(role));
  if (missing !== undefined) throw new InputError(`${id} needs a file for its input ${quote(missing)}`);
}

export async function loadData<T extends TaskTypes>(
  { source, target, controls }: DataCell,
  task: Task<T>,
  host: Host,
  seed = 0,
): Promise<LoadedData<T>> {
  if (source.kind === 'catalog') {
    const entry = catalogEntry(source.id);
    if (entry.task !== task.id)
      throw new InputError(`The data set ${entry.id} is for ${entry.task}, not ${task.id}`);
    const { files, split, target: usualTarget = [] } = await entry.load(host.fetchFile);
    return {
      data: task.read({ files, target: target.length > 0 ? target : usualTarget, controls, seed }),
      split,
    };
  }

  assertRoles(task, Object.keys(source.files));
  const files: Record<string, SourceFile> = {};
  const changed: string[] = [];
  for (const [role, reference] of Object.entries(source.files)) {
    if ('text' in reference) {
      files[role] = textFile(reference.name, reference.text);
      continue;
    }
    files[role] = { name: reference.name, bytes: await host.readFile(reference) };
    if ((await sha256(files[role].bytes)) !== reference.sha256)
      changed.push(`${reference.name} has changed since the notebook was saved.`);
  }
  const data = task.read({ files, target, controls, seed });
  data.warnings.unshift(...changed);
  return { data, split: task.usualSplit?.(data) ?? { share: DEFAULT_HOLDOUT } };
}
