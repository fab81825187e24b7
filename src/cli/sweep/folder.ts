// A sweep's folder: sweep.json says what must be done, and trials/ has a file for each trial that is.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../data/errors';
import { decodeText } from '../../data/text/decode';
import { parseJson } from '../../data/text/json';
import type { Outcome } from '../../notebook/compare';
import { parseSweepFile, sweepFile, type Sweep } from '../../notebook/sweep';
import { prepareFolder, readInput, writeWhole } from '../files';

const planIn = (folder: string): string => join(folder, 'sweep.json');
const trialIn = (folder: string, key: string): string => join(folder, 'trials', `${key}.json`);

async function readJson(path: string): Promise<unknown> {
  return parseJson(path, decodeText({ name: path, bytes: await readInput(path) }));
}

export async function startFolder(folder: string, sweep: Sweep): Promise<void> {
  await prepareFolder(join(folder, 'trials'));
  // The user's own notebook may have that name.
  if (existsSync(planIn(folder))) await readSweep(folder);
  await writeWhole(planIn(folder), sweepFile('credence-sweep', sweep));
}

export async function readSweep(folder: string): Promise<Sweep> {
  return parseSweepFile('credence-sweep', await readJson(planIn(folder)), planIn(folder));
}

export function writeOutcome(folder: string, key: string, outcome: Outcome): Promise<void> {
  return writeWhole(trialIn(folder, key), sweepFile('credence-trial', { outcome }));
}

/** A file that cannot be read counts as a trial that is not done. */
export async function readOutcomes(
  folders: readonly string[],
  keys: Iterable<string>,
  warn: (message: string) => void,
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  for (const key of keys) {
    for (const path of folders.map((folder) => trialIn(folder, key)).filter(existsSync)) {
      try {
        outcomes.set(key, parseSweepFile('credence-trial', await readJson(path), path).outcome);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        warn(error.message);
      }
    }
  }
  return outcomes;
}
