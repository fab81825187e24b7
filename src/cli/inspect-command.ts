import { basename } from 'node:path';
import { counted, InputError } from '../data/errors';
import type { FileLog } from '../data/table/sheet';
import { assignRoles, taskById, TRAINED, type GivenFile } from '../notebook/inspect/assign';
import { inspect, type Inspection } from '../notebook/inspect/inspect';
import { columnsOf } from './arguments';
import { readInput } from './files';
import { printable, shellWord } from './print';
import { readingFlags, readingFor, roleAndRest, withAnswers, type ReadingOptions } from './reading-flags';

interface InspectOptions extends ReadingOptions {
  task?: string;
  target?: string;
  controls?: string;
  json?: boolean;
}

const COLUMNS_SHOWN = 8;
const WIDEST_CELL = 22;

function previewLines({ header, uses, rows }: NonNullable<FileLog['preview']>): string[] {
  const lines = [header, uses.map((use) => (use ? `(${use})` : '')), ...rows]
    .filter((cells) => cells.some(Boolean))
    .map((cells) =>
      cells
        .slice(0, COLUMNS_SHOWN)
        .map((cell) => (cell.length > WIDEST_CELL ? `${cell.slice(0, WIDEST_CELL - 1)}…` : cell)),
    );
  const widths = lines[0].map((_, j) => Math.max(...lines.map((cells) => cells[j].length)));
  return lines.map((cells) => `    ${cells.map((cell, j) => cell.padEnd(widths[j])).join('  ')}`.trimEnd());
}

function fileLines({ name, role, format, parts, guesses, notes, preview }: FileLog): string[] {
  const flags = Object.entries(guesses).flatMap(([flag, value]) =>
    value === undefined ? [] : [`--${flag} ${shellWord(String(value))}`],
  );
  return [
    `${name}: the ${role}${format ? `; ${format}` : ''}${preview ? `; ${counted(preview.rowCount, 'row')}` : ''}`,
    ...(parts.length > 0 ? [`  parts: ${parts.join(', ')}`] : []),
    ...(flags.length > 0 ? [`  read as with: ${flags.join(' ')}`] : []),
    ...[...new Set(notes)].map((note) => `  ${note}`),
    ...(preview ? previewLines(preview) : []),
    '',
  ];
}

function report(
  { task, roles, logs, summary, warnings, needs, methods, saved }: Inspection,
  paths: string[],
  options: InspectOptions,
): string[] {
  const fitting = methods.filter(({ refusal }) => !refusal).map(({ id }) => id);
  const words = [
    ...paths.flatMap((path, i) =>
      roles[i] && roles[i] !== TRAINED ? ['--input', `${roles[i]}=${path}`] : [],
    ),
    ...(['target', 'controls'] as const).flatMap((flag) =>
      options[flag] ? [`--${flag}`, options[flag]] : [],
    ),
    ...readingFlags(options),
  ];
  const subject = saved ? `predict ${shellWord(paths[roles.indexOf(TRAINED)])}` : `run ${fitting[0]}`;
  return [
    ...logs.flatMap(fileLines),
    ...paths.filter((_, i) => !roles[i]).map((path) => `${path}: not used by ${task}`),
    ...(saved ? [`a saved model of ${saved.method}`] : []),
    `task: ${task}${summary ? `, with ${summary}` : ''}`,
    ...warnings.map((warning) => `warning: ${warning}`),
    ...(needs ? [needs] : []),
    ...methods.flatMap(({ id, refusal }) => (refusal ? [`not ${id}: ${refusal}`] : [])),
    ...(fitting.length > 0
      ? [
          `methods that fit: ${fitting.join(', ')}`,
          `to run one: credence ${subject} ${words.map(shellWord).join(' ')} --out results`,
        ]
      : []),
  ];
}

export async function inspectCommand(given: string[], options: InspectOptions): Promise<void> {
  if (options.task !== undefined) taskById(options.task);
  const named = given.map(roleAndRest);
  const unplaced: GivenFile[] = [];
  for (const [role, path] of named)
    unplaced.push({
      name: basename(path),
      bytes: await readInput(path),
      role,
      reading: readingFor(role, options),
    });
  // A correction for one role can be applied only once the roles are known.
  const { task, roles } = await assignRoles(unplaced, options.task);
  const files = unplaced.map((file, i) => ({
    ...file,
    role: roles[i] ?? file.role,
    reading: readingFor(roles[i], options),
  }));
  const inspection = await inspect({
    files,
    task: task.id,
    target: columnsOf(options.target),
    controls: columnsOf(options.controls),
  });

  const lines = options.json
    ? [JSON.stringify({ ...inspection, data: undefined })]
    : report(
        inspection,
        named.map(([, path]) => path),
        options,
      ).map(printable);
  process.stdout.write(`${lines.join('\n')}\n`);
  const { refusal } = inspection;
  if (refusal) throw new InputError(withAnswers(refusal.message, refusal.answers));
}
