// A notebook's comparisons as separate trials, which can run anywhere and in any order, and their gathering into tables.
import { z } from 'zod';
import { version as release } from '../../package.json';
import { InputError } from '../data/errors';
import { assertNotNewer, conforming, numberOrGap, versionOf } from '../data/schema';
import { sha256, textFile } from '../data/source-file';
import { methodById } from '../methods/registry';
import { resolveSettings } from '../methods/settings';
import { entriesOf, entryLabel, type ComparedRow, type Outcome, type Trial } from './compare';
import { dataCellOf, parseNotebook, type CompareCell, type Notebook } from './document';
import { withoutPaths } from './files';

export const SWEEP_VERSION = 1;

const metrics = z.record(z.string(), numberOrGap);
const outcome = z.union([z.strictObject({ metrics }), z.strictObject({ refusal: z.string() })]);
const key = z.string().regex(/^[0-9a-f]{32}$/);

function tablesOf<Row extends z.ZodType>(row: Row): z.ZodType<{ cell: string; rows: z.output<Row>[] }[]> {
  return z.array(z.strictObject({ cell: z.string(), rows: z.array(row) }));
}

const FORMATS = {
  /** What a sweep must do: each row has a key for each seed. */
  'credence-sweep': z.object({
    notebook: z.unknown(),
    tables: tablesOf(
      z.strictObject({ label: z.string(), trials: z.array(z.strictObject({ seed: z.int(), key })) }),
    ),
  }),
  'credence-trial': z.object({ outcome }),
  /** What `merge` writes, and the page opens. */
  'credence-comparison': z.object({
    notebook: z.unknown(),
    tables: tablesOf(
      z.strictObject({ label: z.string(), runs: z.array(metrics), refusal: z.string().optional() }),
    ),
  }),
};

type Format = keyof typeof FORMATS;
type Body<F extends Format> = z.output<(typeof FORMATS)[F]>;
export type Sweep = Body<'credence-sweep'>;

export function sweepFile<F extends Format>(format: F, body: Body<F>): string {
  return `${JSON.stringify({ format, version: SWEEP_VERSION, ...body })}\n`;
}

export function hasFormat(format: Format, json: unknown): boolean {
  return z.object({ format: z.literal(format) }).safeParse(json).success;
}

export function parseSweepFile<F extends Format>(format: F, json: unknown, origin: string): Body<F> {
  const version = versionOf(json, format);
  if (version === undefined) throw new InputError(`${origin}: this is not a ${format} file`);
  assertNotNewer(origin, version, SWEEP_VERSION);
  return conforming<unknown>(origin, FORMATS[format], json) as Body<F>;
}

export function openComparison(
  json: unknown,
  origin: string,
): { notebook: Notebook; tables: { cell: CompareCell; rows: ComparedRow[] }[] } {
  const body = parseSweepFile('credence-comparison', json, origin);
  const notebook = parseNotebook(body.notebook, origin);
  const tables = body.tables.map(({ cell: id, rows }, i) => {
    const cell = notebook.cells.find((candidate) => candidate.id === id);
    if (cell?.type !== 'compare')
      throw new InputError(`${origin}, at tables.${i}.cell: no compare cell has this id`);
    return { cell, rows };
  });
  return { notebook, tables };
}

/** All that decides a trial's scores, and nothing else, so that a sweep may grow or be renamed and keep what is done. */
async function keyOf(notebook: Notebook, { cell, entry, seed }: Trial): Promise<string> {
  const { source, target, controls } = dataCellOf(notebook, cell);
  const settings = resolveSettings(methodById(entry.method), entry.preset, entry.settings);
  const causes = [
    release,
    source,
    target,
    controls,
    cell.holdout,
    cell.seed,
    cell.backend,
    entry.method,
    settings,
    seed,
  ];
  return (await sha256(textFile('', JSON.stringify(causes)).bytes)).slice(0, 32);
}

/** The trials are by key, with the seeds of a row next to each other, so that taking every nth shares out the slow rows. */
export async function planSweep(given: Notebook): Promise<{ sweep: Sweep; trials: Map<string, Trial> }> {
  const notebook = withoutPaths(given);
  const sweep: Sweep = { notebook, tables: [] };
  const trials = new Map<string, Trial>();
  for (const cell of notebook.cells.filter((candidate) => candidate.type === 'compare')) {
    const rows: Sweep['tables'][number]['rows'] = [];
    for (const entry of entriesOf(cell)) {
      const seeds = Array.from({ length: cell.seeds }, (_, i) => cell.seed + i);
      const keys = await Promise.all(seeds.map((seed) => keyOf(notebook, { cell, entry, seed })));
      seeds.forEach((seed, i) => trials.set(keys[i], { cell, entry, seed }));
      rows.push({ label: entryLabel(entry), trials: seeds.map((seed, i) => ({ seed, key: keys[i] })) });
    }
    sweep.tables.push({ cell: cell.id, rows });
  }
  return { sweep, trials };
}

/** The tables that running each comparison in one piece would give, and the trials that have no outcome. */
export function gather(
  { notebook, tables }: Sweep,
  outcomes: ReadonlyMap<string, Outcome>,
): { comparison: Body<'credence-comparison'>; missing: string[] } {
  const missing: string[] = [];
  const rowOf = ({ label, trials }: Sweep['tables'][number]['rows'][number], cell: string): ComparedRow => {
    const row: ComparedRow = { label, runs: [] };
    for (const { seed, key: name } of trials) {
      const found = outcomes.get(name);
      if (!found) missing.push(`${tables.length > 1 ? `cell ${cell}: ` : ''}${label}, seed ${seed}`);
      else if ('refusal' in found) return { ...row, refusal: found.refusal };
      else row.runs.push(found.metrics);
    }
    return row;
  };
  const filled = tables.map(({ cell, rows }) => ({ cell, rows: rows.map((row) => rowOf(row, cell)) }));
  return { comparison: { notebook, tables: filled }, missing };
}
