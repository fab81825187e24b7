// Opens the file that a task has for a role, and chooses the part of it that suits the role.
import { InputError, MissingInput, quote, quoteList } from './errors';
import { partsOf } from './formats/open';
import { roleScores } from './guess-role';
import type { SourceFile } from './source-file';
import { newLog, type FileLog, type Part, type Sheet } from './table/sheet';

export interface Inputs {
  /** By role. A file with several parts may serve a role that has no file of its own. */
  files: Readonly<Record<string, SourceFile>>;
  /** Each file that is opened adds how it was read. */
  logs: FileLog[];
}

/** Parsing a workbook or a graph file once serves all its roles. */
const opened = new WeakMap<SourceFile, Promise<Part[]>>();

export function partsIn(file: SourceFile): Promise<Part[]> {
  const parts = opened.get(file) ?? partsOf(file);
  opened.set(file, parts);
  return parts;
}

function askedPart({ name }: SourceFile, parts: readonly Part[], label: string): Part {
  const labels = parts.map((part) => part.label);
  const isNamed = (one: string): boolean =>
    [one, one.replace(/^.*\//, '')].some((form) => form.toLowerCase() === label.toLowerCase());
  const part = parts[labels.includes(label) ? labels.indexOf(label) : labels.findIndex(isNamed)];
  if (part) return part;
  throw new InputError(
    `${name}: there is no part ${quote(label)}; ${labels[0] ? `it has ${quoteList(labels)}` : 'it holds one table'}`,
  );
}

async function rankedParts(
  file: SourceFile,
  parts: readonly Part[],
  role: string,
): Promise<{ part: Part; score: number }[]> {
  const ranked = [];
  for (const part of parts.filter(({ isExtra }) => !isExtra))
    ranked.push({ part, score: (await roleScores(file, part))[role] ?? 0 });
  return ranked.toSorted((a, b) => b.score - a.score);
}

async function sheetOf(file: SourceFile, role: string, log: FileLog, lent?: Part): Promise<Sheet> {
  const parts = await partsIn(file);
  const reading = file.reading ?? {};
  let part = lent ?? (reading.part === undefined ? parts[0] : askedPart(file, parts, reading.part));
  if (!lent && reading.part === undefined && parts.length > 1) {
    const [best, second] = await rankedParts(file, parts, role);
    ({ part } = best);
    if (second?.score === best.score)
      log.warnings.push(
        `${file.name}: ${quote(part.label)} is read as the ${role}, and not ${quote(second.part.label)}; set the part to change that.`,
      );
  }
  log.parts = parts.length > 1 ? parts.map(({ label }) => label) : [];
  if (parts.length > 1) log.guesses.part = part.label;
  const content = await part.open(reading);
  log.format = content.format;
  log.guesses.separator = content.separator;
  log.warnings.push(...(content.warnings ?? []));
  return { ...content, name: parts.length > 1 ? `${file.name}, ${part.label}` : file.name, reading, log };
}

export function openSheet(inputs: Inputs, role: string): Promise<Sheet>;
export function openSheet(
  inputs: Inputs,
  role: string,
  options: { isOptional: true },
): Promise<Sheet | undefined>;
export async function openSheet(
  { files, logs }: Inputs,
  role: string,
  options?: { isOptional: true },
): Promise<Sheet | undefined> {
  const open = (file: SourceFile, lent?: Part): Promise<Sheet> => {
    const log = newLog(file.name, role);
    logs.push(log);
    return sheetOf(file, role, log, lent);
  };
  if (Object.hasOwn(files, role)) return open(files[role]);
  for (const [own, file] of Object.entries(files)) {
    const parts = await partsIn(file);
    if (parts.length < 2) continue;
    const taken =
      file.reading?.part === undefined
        ? (await rankedParts(file, parts, own))[0].part
        : askedPart(file, parts, file.reading.part);
    const spare = (await rankedParts(file, parts, role)).find(
      ({ part, score }) => part !== taken && score > 0,
    );
    if (spare) return open(file, spare.part);
  }
  if (options?.isOptional) return undefined;
  throw new MissingInput(
    `${Object.values(files)
      .map(({ name }) => name)
      .join(' and ')}: a file for the input ${quote(role)} is needed too`,
  );
}
