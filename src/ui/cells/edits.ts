// New cells, and the changes that a list of cells allows.
import { catalogEntry } from '../../data/catalog';
import { methodById, methods, tasks } from '../../methods/registry';
import { inheritedSettings } from '../../methods/settings';
import type { Cell, CompareCell, DataCell, RunCell } from '../../notebook/document';
import type { Task } from '../../tasks/task';
import { newId } from '../storage/library';

/** Whether a task could read the data, perhaps after one more file. Several tasks take the same roles. */
function suits({ id, roles: { required, optional } }: Task, { source }: DataCell): boolean {
  if (source.kind === 'catalog') {
    const { task, alsoFor = {} } = catalogEntry(source.id);
    return id === task || id in alsoFor;
  }
  const roles = Object.keys(source.files);
  return (
    roles.every((role) => [...required, ...optional].includes(role)) &&
    roles.some((role) => required.includes(role))
  );
}

export function taskOf(data: DataCell): Task {
  const { source } = data;
  const fitting = tasks.filter((task) => suits(task, data));
  const isWhole = (task: Task): boolean =>
    source.kind === 'catalog'
      ? task.id === catalogEntry(source.id).task
      : task.roles.required.every((role) => role in source.files);
  return fitting.find(isWhole) ?? fitting.at(0) ?? tasks[0];
}

function firstMethodFor(data: DataCell): string {
  const task = taskOf(data);
  // The Kalman filter would refuse most models.
  return task.id === 'filtering' ? 'ukf' : (methods.find((method) => method.task === task) ?? methods[0]).id;
}

export function comparisonFor({
  data,
  method,
  preset,
  settings,
  holdout,
  seed,
  backend,
}: RunCell): CompareCell {
  const baselines = methodById(method)
    .task.baselines.filter((id) => id !== method)
    .map((id) => ({ method: id, preset, settings: inheritedSettings(methodById(id), settings) }));
  return {
    type: 'compare',
    id: newId(),
    data,
    entries: [{ method, preset, settings }, ...baselines],
    seeds: 3,
    holdout,
    seed,
    backend,
  };
}

/** A run or a comparison reads the given data cell. */
export function blankCell(type: Cell['type'], data?: DataCell): Cell {
  const id = newId();
  if (type === 'text') return { type, id, markdown: '' };
  if (type === 'data' || !data)
    return { type: 'data', id, source: { kind: 'catalog', id: 'us-unemployment' }, target: [], controls: [] };
  const run: RunCell = {
    type: 'run',
    id,
    data: data.id,
    method: firstMethodFor(data),
    preset: 'quick',
    settings: {},
    seed: 0,
    backend: 'auto',
    baselines: [],
  };
  return type === 'run' ? run : comparisonFor(run);
}

/** Replaces a cell. A run or comparison whose data now belongs to another task starts afresh with a method of that task. */
export function withCell(cells: readonly Cell[], changed: Cell): Cell[] {
  const next = cells.map((cell) => (cell.id === changed.id ? changed : cell));
  return next.map((cell) => {
    if (!('data' in cell)) return cell;
    const data = next.find(({ id }) => id === cell.data);
    const { task } = methodById(cell.type === 'run' ? cell.method : cell.entries[0].method);
    return data?.type === 'data' && !suits(task, data)
      ? { ...blankCell(cell.type, data), id: cell.id }
      : cell;
  });
}

export function describeData({ source }: Pick<DataCell, 'source'>): string {
  return source.kind === 'catalog'
    ? catalogEntry(source.id).title
    : Object.values(source.files)
        .map(({ name }) => name)
        .join(' and ');
}
