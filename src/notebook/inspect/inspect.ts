// How some files would be read, and which methods could take them. The page's import step and `credence inspect` show this.
import { counted, InputError, MissingInput } from '../../data/errors';
import { openSheet } from '../../data/inputs';
import { assertAtMost } from '../../data/limits';
import { MODEL_PARTS } from '../../data/model/network-parts';
import { readEdges } from '../../data/network/edges';
import { readNodeSheet } from '../../data/network/node-table';
import { Question } from '../../data/reading';
import type { SourceFile } from '../../data/source-file';
import type { FileLog } from '../../data/table/sheet';
import { methods } from '../../methods/registry';
import { resolveSettings } from '../../methods/settings';
import type { Task, TaskTypes } from '../../tasks/task';
import { readData } from '../load-data';
import { withEquations, type SavedModel } from '../saved-model';
import { assignRoles, filesByRole, TRAINED, type GivenFile } from './assign';

const MOST_FILES = 12;

export interface InspectRequest {
  files: readonly GivenFile[];
  task?: string;
  target?: readonly string[];
  controls?: readonly string[];
}

export interface Inspection {
  task: string;
  /** For each file; none where the task has no use for it. */
  roles: (string | undefined)[];
  logs: FileLog[];
  summary?: string;
  warnings: string[];
  /** Nothing is wrong, but another file is needed. */
  needs?: string;
  refusal?: { message: string } & Partial<Pick<Question, 'role' | 'answers'>>;
  methods: { id: string; refusal?: string }[];
  data?: TaskTypes['data'];
  /** Where one of the files is a saved model: its method, and what it was trained on. */
  saved?: Pick<SavedModel, 'method' | 'source'>;
}

async function refusalOf(work: () => Promise<unknown>): Promise<InputError | undefined> {
  try {
    await work();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

async function methodsFor(task: Task, data: TaskTypes['data']): Promise<Inspection['methods']> {
  const problem = task.problem(data, task.split(data, { split: { share: 0 }, seed: 0 }));
  const found: Inspection['methods'] = [];
  for (const method of methods.filter((one) => one.task === task)) {
    const refusal = await refusalOf(async () =>
      (await method.load()).check?.(problem, resolveSettings(method, 'quick', {})),
    );
    found.push({ id: method.id, refusal: refusal?.message });
  }
  return found;
}

/** A file that the task did not get to is still shown. */
async function readAlone(file: SourceFile, role: string, logs: FileLog[]): Promise<void> {
  const sheet = await openSheet({ files: { [role]: file }, logs }, role);
  if (!role.startsWith('edges')) return void readNodeSheet(sheet);
  const { names, source } = await readEdges(sheet, { has: () => false, sample: [] });
  const nodes = typeof names === 'number' ? names : names.length;
  sheet.log.notes.push(`It lists ${counted(source.length, 'edge')} among ${counted(nodes, 'node')}.`);
}

export async function inspect({
  files: given,
  task: taskId,
  target = [],
  controls = [],
}: InspectRequest): Promise<Inspection> {
  assertAtMost('The files', given.length, MOST_FILES, 'at once');
  const { task, roles, saved } = await assignRoles(given, taskId, target);
  const { [TRAINED]: trained, ...files } = filesByRole(given, roles);
  const inspection: Inspection = { task: task.id, roles, logs: [], warnings: [], methods: [] };
  if (saved) inspection.saved = { method: saved.method, source: saved.source };
  const { logs } = inspection;
  let error = await refusalOf(async () => {
    if (Object.keys(files).length === 0 && saved?.equations === undefined)
      throw new MissingInput(`${task.id} needs a file for its input "${task.roles.required[0]}"`);
    const data = saved
      ? await readData(
          task,
          {
            files: withEquations(files, saved, trained.name),
            target: saved.layout.target,
            controls: saved.layout.controls,
            seed: saved.seed,
            logs,
          },
          saved.layout,
        )
      : await readData(task, { files, target, controls, seed: 0, logs });
    Object.assign(inspection, {
      data,
      summary: task.describe(data),
      warnings: data.warnings,
      methods: saved ? [{ id: saved.method }] : await methodsFor(task, data),
    });
  });
  if (!error) return inspection;

  for (const [role, file] of Object.entries(files)) {
    if (['model', ...MODEL_PARTS].includes(role) || logs.some((log) => log.role === role)) continue;
    const own = await refusalOf(() => readAlone(file, role, logs));
    if (own && error instanceof MissingInput) error = own;
  }
  inspection.warnings = [...new Set(logs.flatMap(({ warnings }) => warnings))];
  if (error instanceof MissingInput) return { ...inspection, needs: error.message };
  return {
    ...inspection,
    refusal: {
      message: error.message,
      ...(error instanceof Question && { role: error.role, answers: error.answers }),
    },
  };
}
