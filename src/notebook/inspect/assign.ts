// Which task some files are for, and which role each has in it.
import { InputError, quote } from '../../data/errors';
import { roleScores, withNarrowRoles, type RoleScores } from '../../data/guess-role';
import { partsIn } from '../../data/inputs';
import { isOnnx, MODEL_PARTS } from '../../data/model/network-parts';
import type { SourceFile } from '../../data/source-file';
import { methodById, tasks } from '../../methods/registry';
import type { Task } from '../../tasks/task';
import { isSavedModel, readSavedModel, type SavedModel } from '../saved-model';

export interface GivenFile extends SourceFile {
  /** Guessed where it is left out. */
  role?: string;
}

type Roles = (string | undefined)[];

/** The role of a saved model, which decides the task. */
export const TRAINED = 'trained';

const CERTAIN = 100;
/** The file that came last is the one that the user has in mind. */
const LATEST_WEIGHT = 3;

function headOf({ bytes }: SourceFile): string {
  return new TextDecoder().decode(bytes.subarray(0, 1 << 16)).replaceAll(/[\0\ufffd]/g, '');
}

function isModel(file: SourceFile): boolean {
  const text = headOf(file);
  return /^\s*\{/.test(text) && /"(transition|preset)"\s*:/.test(text);
}

/** An ONNX file serves a part that the model leaves to a network. Where it leaves both, the name decides. */
function networkScores({ name }: SourceFile, files: readonly SourceFile[]): RoleScores {
  const models = files.filter(isModel).map(headOf).join();
  const named = /obs|sens|meas|emi|read|^h\b/i.test(name) ? 'observation' : 'transition';
  const scoreOf = (part: string): number =>
    CERTAIN + 2 * Number(new RegExp(`"${part}"\\s*:\\s*"network"`).test(models)) + Number(part === named);
  return Object.fromEntries(MODEL_PARTS.map((part) => [part, scoreOf(part)]));
}

/** A file that cannot be opened takes a free role, where reading it gives the reason. */
async function scoresOfParts(file: GivenFile): Promise<RoleScores[]> {
  const scores: RoleScores[] = [];
  for (const part of await partsIn(file).catch(() => []))
    if (!part.isExtra) scores.push(await roleScores(file, part));
  return scores;
}

async function scoresOf(
  file: GivenFile,
  files: readonly GivenFile[],
  isTaskChosen: boolean,
): Promise<RoleScores> {
  if (file.role !== undefined) return { [file.role]: CERTAIN };
  if (isOnnx(file)) return networkScores(file, files);
  if (isModel(file)) return { model: CERTAIN };
  const best: RoleScores = { edges: 0, nodes: 0, series: 0 };
  for (const scores of await scoresOfParts(file))
    for (const [role, score = 0] of Object.entries(scores)) best[role] = Math.max(best[role] ?? 0, score);
  return withNarrowRoles(best, file.name, isTaskChosen);
}

/** A workbook, an archive or a graph file may hold both the edges and the nodes, and then neither needs a file of its own. */
async function holdsWholeNetwork(file: GivenFile): Promise<boolean> {
  if ((await partsIn(file).catch(() => [])).length < 2) return false;
  const parts = await scoresOfParts(file);
  return parts.some(
    ({ edges = 0 }, i) => edges > 0 && parts.some(({ nodes = 0 }, j) => i !== j && nodes > 0),
  );
}

function bestRoles(
  scores: readonly RoleScores[],
  free: readonly string[],
  required: readonly string[],
  from = 0,
): { roles: Roles; total: number } {
  if (from === scores.length)
    return {
      roles: [],
      total: -required.reduce(
        (cost, role, i) => cost + Number(free.includes(role)) * (i === 0 ? 0.15 : 0.1),
        0,
      ),
    };
  const options = [undefined, ...free.filter((role) => Object.hasOwn(scores[from], role))].map((role) => {
    const { roles, total } = bestRoles(
      scores,
      free.filter((other) => other !== role),
      required,
      from + 1,
    );
    const weight = from === scores.length - 1 ? LATEST_WEIGHT : 1 + from / 100;
    return {
      roles: [role, ...roles],
      total: total + (role === undefined ? 0 : weight * ((scores[from][role] ?? 0) + 0.5)),
    };
  });
  return options.reduce((best, next) => (next.total > best.total ? next : best));
}

export function taskById(id: string): Task {
  const task = tasks.find((candidate) => candidate.id === id);
  if (!task)
    throw new InputError(
      `There is no task ${quote(id)}; choose one of ${tasks.map((one) => one.id).join(', ')}`,
    );
  return task;
}

export function filesByRole(files: readonly GivenFile[], roles: Roles): Record<string, GivenFile> {
  return Object.fromEntries(roles.flatMap((role, i) => (role === undefined ? [] : [[role, files[i]]])));
}

export async function assignRoles(
  files: readonly GivenFile[],
  taskId?: string,
  target: readonly string[] = [],
): Promise<{ task: Task; roles: Roles; saved?: SavedModel }> {
  const place = files.findLastIndex(({ bytes }) => isSavedModel(bytes));
  if (place >= 0) {
    const saved = await readSavedModel(files[place]);
    const { task, roles } = await assignRoles(
      files.filter(({ bytes }) => !isSavedModel(bytes)),
      methodById(saved.method).task.id,
    );
    const roleOf = ({ bytes }: GivenFile, i: number): Roles[number] =>
      i === place ? TRAINED : isSavedModel(bytes) ? undefined : roles.shift();
    return { task, roles: files.map(roleOf), saved };
  }
  const scores: RoleScores[] = [];
  for (const file of files) scores.push(await scoresOf(file, files, taskId !== undefined));
  const lent = (await Promise.all(files.map(holdsWholeNetwork))).includes(true) ? ['edges', 'nodes'] : [];
  const possible = tasks.filter(({ isWithoutTarget }) => !isWithoutTarget || target.length === 0);
  const fits = (taskId === undefined ? possible : [taskById(taskId)]).map((task) => {
    const required = task.roles.required.filter((role) => !lent.includes(role));
    const { roles, total } = bestRoles(scores, [...task.roles.required, ...task.roles.optional], required);
    const missing = required.filter((role) => !roles.includes(role)).length;
    // A task that lacks several files must not win by its optional ones.
    return { task, roles, total: missing > 1 ? -missing : total };
  });
  // A fault in the files is reported when they are read for the task that stands.
  const claims = async ({ task, roles }: (typeof fits)[number]): Promise<boolean> =>
    (await task
      .claims?.({ files: filesByRole(files, roles), target, controls: [], seed: 0, logs: [] })
      .catch(() => false)) ?? false;
  const best = fits
    .filter(({ task }) => !task.needsClaim || fits.length === 1)
    .reduce((first, next) => (next.total > first.total ? next : first));
  for (const fit of fits.filter((other) => other !== best && other.total >= best.total))
    if (await claims(fit)) return fit;
  return best;
}
