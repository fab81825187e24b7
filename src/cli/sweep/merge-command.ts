import { join } from 'node:path';
import { counted, InputError } from '../../data/errors';
import { COMPARE_FORMATS } from '../../notebook/compare-formats';
import { gather, sweepFile } from '../../notebook/sweep';
import { prepareFolder, writeWhole } from '../files';
import { printable, printWarning } from '../print';
import { readOutcomes, readSweep } from './folder';

/** Gathers the trials in one or more folders of a sweep into comparison.json, and a CSV file for each table. */
export async function mergeCommand(
  folders: string[],
  { out = folders[0], partial }: { out?: string; partial?: boolean },
): Promise<void> {
  const [sweep, ...others] = await Promise.all(folders.map(readSweep));
  const odd = others.findIndex(({ tables }) => JSON.stringify(tables) !== JSON.stringify(sweep.tables));
  if (odd >= 0)
    throw new InputError(
      `${folders[odd + 1]}: this is another sweep than ${folders[0]}; its notebook, its data or its version of Credence differs`,
    );
  const keys = sweep.tables.flatMap(({ rows }) => rows.flatMap(({ trials }) => trials.map(({ key }) => key)));
  const { comparison, missing } = gather(sweep, await readOutcomes(folders, keys, printWarning));
  for (const name of missing) process.stderr.write(`missing: ${printable(name)}\n`);
  if (missing.length > 0 && !partial)
    throw new InputError(
      `${folders.join(', ')}: ${missing.length} of ${counted(keys.length, 'trial')} missing. Run the sweep again to add them, or merge with --partial`,
    );

  await prepareFolder(out);
  await writeWhole(join(out, 'comparison.json'), sweepFile('credence-comparison', comparison));
  for (const [i, { rows }] of comparison.tables.entries()) {
    for (const { label, refusal } of rows) if (refusal) printWarning(`${label}: ${refusal}`);
    await writeWhole(join(out, `compare-${i + 1}.csv`), COMPARE_FORMATS.csv(rows));
    process.stdout.write(COMPARE_FORMATS.md(rows.map((row) => ({ ...row, label: printable(row.label) }))));
  }
}
