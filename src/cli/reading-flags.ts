// A flag for each correction to how files are read. ROLE=VALUE applies to one file, and VALUE to all.
import type { Command } from 'commander';
import type { Question, Reading } from '../data/reading';
import { tasks } from '../methods/registry';
import { CORRECTIONS, parseCorrection, type Correction } from '../notebook/corrections';

export type ReadingOptions = Partial<Record<Correction, string[]>>;

const NAMES = Object.keys(CORRECTIONS) as Correction[];
const ROLES = new Set(tasks.flatMap(({ roles }) => [...roles.required, ...roles.optional]));

export function withReadingFlags(command: Command): Command {
  command.optionsGroup('How files are read (write ROLE=VALUE for one file, as in --separator edges=tab):');
  for (const name of NAMES) {
    const { title, description, enum: choices } = CORRECTIONS[name];
    const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
    command.option(`--${name} <${choices?.join('|') ?? 'VALUE'}>`, `${title}. ${description}`, collect);
  }
  return command;
}

/** Splits off a leading ROLE=. */
export function roleAndRest(text: string): [role: string | undefined, rest: string] {
  const [role] = text.split('=');
  return ROLES.has(role) && role !== text ? [role, text.slice(role.length + 1)] : [undefined, text];
}

/** Without a role, only the corrections that are for every file. */
export function readingFor(role: string | undefined, options: ReadingOptions): Reading | undefined {
  const reading: Reading = {};
  for (const name of NAMES) {
    const given = (options[name] ?? [])
      .map(roleAndRest)
      .map(([own, text]) => ({ own, text, value: parseCorrection(name, text) }));
    const applying = [
      ...given.filter(({ own }) => own === undefined),
      ...given.filter(({ own }) => own !== undefined && own === role),
    ];
    for (const { value } of applying) Object.assign(reading, value);
    if (name === 'missing' && applying.length > 1)
      reading.missing = applying.map(({ text }) => text).join(' ');
  }
  return Object.keys(reading).length > 0 ? reading : undefined;
}

export function readingFlags(options: ReadingOptions): string[] {
  return NAMES.flatMap((name) => (options[name] ?? []).flatMap((value) => [`--${name}`, value]));
}

export function withAnswers(message: string, answers: Question['answers'] = []): string {
  const flags = answers.map(({ reading }) =>
    Object.entries(reading)
      .map(([name, value]) => `--${name} ${value}`)
      .join(' '),
  );
  return flags.length > 0 ? `${message}. Add ${flags.join(' or ')}` : message;
}
