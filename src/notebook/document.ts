// The notebook: the one description of an experiment that the page, the command and the library share.
import { z } from 'zod';
import { InputError } from '../data/errors';
import { readingSchema } from '../data/reading';
import { assertNotNewer, conforming, versionOf } from '../data/schema';
import { parseJson } from '../data/text/json';

export const NOTEBOOK_VERSION = 1;
export const MOST_CELLS = 200;

export const MOST_ENTRIES = 50;
export const MOST_SEEDS = 100;
export const LONGEST_TEXT = 20_000;

const id = z.string().min(1);
/** The user's corrections to how a file is read. */
const reading = readingSchema.optional();

const fileReference = z.strictObject({
  name: z.string(),
  sha256: z.string().regex(/^[0-9a-f]{64}$/),
  /** Where the command found the file, relative to the notebook. */
  path: z.string().optional(),
  reading,
});

/** A file that the notebook carries itself, such as a model. One that is not UTF-8 is written in base64. */
const inlineFile = z.strictObject({
  name: z.string(),
  text: z.string(),
  isBase64: z.boolean().optional(),
  reading,
});

const anyFile = z.union([fileReference, inlineFile]);

const textCell = z.strictObject({ type: z.literal('text'), id, markdown: z.string().max(LONGEST_TEXT) });

export const dataSource = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('catalog'), id }),
  z.strictObject({ kind: z.literal('files'), files: z.record(z.string(), anyFile) }),
]);

export const settingValues = z.record(z.string(), z.union([z.number(), z.string(), z.boolean()]));

const dataCell = z.strictObject({
  type: z.literal('data'),
  id,
  source: dataSource,
  target: z.array(z.string()).default([]),
  controls: z.array(z.string()).default([]),
});

const entry = z.strictObject({
  method: id,
  preset: z.enum(['quick', 'paper']).default('quick'),
  settings: settingValues.default({}),
});

const experiment = {
  id,
  /** The id of a data cell. */
  data: id,
  /** Without it, a catalog set brings its own split and the user's files hold out a fifth. */
  holdout: z.number().min(0).lt(1).optional(),
  seed: z.int().min(0).default(0),
  backend: z.enum(['auto', 'webgpu', 'wasm']).default('auto'),
};

const runCell = z.strictObject({
  type: z.literal('run'),
  ...experiment,
  ...entry.shape,
  /** Methods that the page runs on the same split, to show beside this one. */
  baselines: z.array(id).max(20).default([]),
  /** A saved model, which answers without training, and with its own settings. */
  trained: anyFile.optional(),
});

/** `seed` decides the one split, and the methods run under it and the next `seeds` − 1. */
const compareCell = z.strictObject({
  type: z.literal('compare'),
  ...experiment,
  entries: z.array(entry).min(1).max(MOST_ENTRIES),
  seeds: z.int().min(1).max(MOST_SEEDS).default(3),
});

const notebook = z.strictObject({
  version: z.literal(NOTEBOOK_VERSION),
  title: z.string().default('Untitled'),
  cells: z.array(z.discriminatedUnion('type', [textCell, dataCell, runCell, compareCell])).max(MOST_CELLS),
});

export type FileReference = z.infer<typeof fileReference>;
export type InlineFile = z.infer<typeof inlineFile>;
export type AnyFile = FileReference | InlineFile;
export type DataCell = z.infer<typeof dataCell>;
export type RunCell = z.infer<typeof runCell>;
export type CompareEntry = z.infer<typeof entry>;
export type CompareCell = z.infer<typeof compareCell>;
export type Cell = Notebook['cells'][number];
export type Notebook = z.infer<typeof notebook>;
/** A notebook as it may be written, with defaults left out. */
export type NotebookInput = z.input<typeof notebook>;

export function runCells({ cells }: Notebook): RunCell[] {
  return cells.filter((cell) => cell.type === 'run');
}

export function dataCellOf({ cells }: Notebook, run: RunCell | CompareCell): DataCell {
  const cell = cells.find((candidate) => candidate.id === run.data);
  if (cell?.type === 'data') return cell;
  throw new InputError(
    `cell ${JSON.stringify(run.id)} uses the data cell ${JSON.stringify(run.data)}, which does not exist`,
  );
}

/** Checks a notebook and fills in its defaults. `origin` names it in errors. */
export function parseNotebook(value: unknown, origin = 'The notebook'): Notebook {
  const version = versionOf(value);
  if (version === undefined)
    throw new InputError(`${origin}: this is not a Credence notebook, since it has no whole-number version`);
  assertNotNewer(origin, version, NOTEBOOK_VERSION);
  const data = conforming(origin, notebook, value);
  data.cells.forEach((cell, i) => {
    const place = `${origin}, at cells.${i}`;
    if (data.cells.findIndex((other) => other.id === cell.id) < i)
      throw new InputError(`${place}: an earlier cell has the same id`);
    const hasData =
      !('data' in cell) || data.cells.some((other) => other.type === 'data' && other.id === cell.data);
    if (!hasData) throw new InputError(`${place}.data: no data cell has this id`);
  });
  return data;
}

export function notebookFromJson(text: string, origin: string): Notebook {
  return parseNotebook(parseJson(origin, text), origin);
}
