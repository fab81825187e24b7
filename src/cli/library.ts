// The library as Node imports it.
import { basename } from 'node:path';
import { runOn, type RunOptions } from '../library/run';
import type { RunReport } from '../notebook/runner';
import { readInput } from './files';
import { nodeHost } from './host';
import type { Host } from '../notebook/host';

export * from '../index';

let host: Host | undefined;

/** Fits a method, scores it on held-out values, and predicts the empty cells. */
export async function run(method: string, options: RunOptions): Promise<RunReport> {
  host ??= nodeHost();
  return runOn(
    host,
    async (path) => ({ name: basename(path), bytes: await readInput(path) }),
    method,
    options,
  );
}
