// The library as a bundler imports it.
import { InputError, quote } from '../data/errors';
import { runOn, type RunOptions } from '../library/run';
import type { Host } from '../notebook/host';
import type { RunReport } from '../notebook/runner';
import { browserHost } from './worker/host';

export * from '../index';

let host: Host | undefined;

async function refusePath(path: string): Promise<never> {
  throw new InputError(`${quote(path)}: a browser cannot open a path; give a File, or the bytes`);
}

/** Fits a method, scores it on held-out values, and predicts the empty cells. */
export async function run(method: string, options: RunOptions): Promise<RunReport> {
  host ??= browserHost();
  return runOn(host, refusePath, method, options);
}
