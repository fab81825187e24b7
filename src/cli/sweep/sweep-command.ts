import { availableParallelism } from 'node:os';
import { counted, InputError, quote } from '../../data/errors';
import { sha256 } from '../../data/source-file';
import { checkNames } from '../../notebook/check';
import { entryLabel } from '../../notebook/compare';
import type { Notebook } from '../../notebook/document';
import { mapFiles, namedFiles } from '../../notebook/files';
import { planSweep } from '../../notebook/sweep';
import { notebookFrom, wholeNumberOf } from '../arguments';
import { nodeHost } from '../host';
import { printable, printWarning, Unfinished } from '../print';
import { readOutcomes, startFolder, writeOutcome } from './folder';
import { mergeCommand } from './merge-command';
import { runInProcesses } from './pool';

interface SweepOptions {
  out: string;
  shard?: string;
  jobs?: string;
  plugin?: string[];
}

const MOST_JOBS = 1024;

function shardOf(text: string): { index: number; count: number } {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard takes I/N with I from 1 to N, such as 2/8, not ${quote(text)}`);
}

/** Trials are known by the contents of their files, so a changed file must not pass for the one that was saved. */
async function withPresentHashes(notebook: Notebook, folder: string): Promise<Notebook> {
  const hashes = new Map<object, string>();
  for (const file of namedFiles(notebook)) {
    hashes.set(file, await sha256(await nodeHost(folder).readFile(file)));
    if (hashes.get(file) !== file.sha256)
      printWarning(`${file.name} has changed since the notebook was saved.`);
  }
  return mapFiles(notebook, (file) =>
    'sha256' in file ? { ...file, sha256: hashes.get(file) ?? file.sha256 } : file,
  );
}

/** Runs the trials of this shard that are not done yet. Without shards, it then merges them. */
export async function sweepCommand(
  subject: string,
  { out, shard, jobs, plugin = [] }: SweepOptions,
): Promise<void> {
  const { index, count } = shardOf(shard ?? '1/1');
  const processes = wholeNumberOf('--jobs', jobs, 1, MOST_JOBS) ?? availableParallelism();
  const { notebook: given, folder } = await notebookFrom(subject);
  const notebook = await withPresentHashes(checkNames(given), folder);
  const { sweep, trials } = await planSweep(notebook);
  if (trials.size === 0) throw new InputError(`${subject.slice(0, 80)}: the notebook has no compare cell`);
  await startFolder(out, sweep);

  const mine = [...trials].filter((_, i) => i % count === index - 1);
  const done = await readOutcomes(
    [out],
    mine.map(([key]) => key),
    printWarning,
  );
  const left = mine.filter(([key]) => !done.has(key));
  process.stderr.write(`${counted(mine.length, 'trial')}, of which ${done.size} done before\n`);
  let [finished, failed] = [done.size, 0];
  await runInProcesses(
    processes,
    { notebook, folder, plugins: plugin },
    left,
    async (key, { entry, seed }, answer) => {
      const name = `${entryLabel(entry)}, seed ${seed}`;
      if ('outcome' in answer) {
        await writeOutcome(out, key, answer.outcome);
        process.stderr.write(`${++finished} of ${mine.length}: ${printable(name)}\n`);
        return;
      }
      if (answer.isInInput) throw new InputError(answer.fault);
      failed++;
      printWarning(`${name} failed: ${answer.fault}`);
    },
  );
  if (failed > 0)
    throw new Unfinished(
      `${counted(failed, 'trial')} failed. The others are kept in ${out}, so the same command tries only these again`,
    );
  if (shard === undefined) await mergeCommand([out], {});
}
