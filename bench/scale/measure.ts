// One method from its files to its answer, in a process of its own, so that the peak memory is its own too.
// It reads a Job from standard input, and prints a Cost for each of the job's runs.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeCsv } from '../../src/data/csv';
import { wasmBackend, type Backend } from '../../src/engine';
import type { Settings } from '../../src/methods/method';
import { methodById } from '../../src/methods/registry';
import type { DataCell, RunCell } from '../../src/notebook/document';
import type { Host } from '../../src/notebook/host';
import { loadData } from '../../src/notebook/load-data';
import { Run } from '../../src/notebook/run';
import { cpuMilliseconds } from '../timing';

export interface Input {
  paths: Record<string, string>;
  target: string[];
  controls: string[];
  settings: Settings;
}

export interface Job {
  method: string;
  inputs: Input[];
  out: string;
}

export interface Cost {
  /** The bytes are the process's peak by the end of the phase, beyond what it held before any data. */
  phases: { name: string; milliseconds: number; bytes: number }[];
  /** Of the largest compiled step. Unlike the peak, it does not depend on when garbage is collected. */
  planBytes: number;
}

const job = JSON.parse(readFileSync(0, 'utf8')) as Job;
const method = methodById(job.method);
await method.load();
const idleBytes = process.memoryUsage.rss();

async function costOf({ paths, target, controls, settings }: Input): Promise<Cost> {
  const cost: Cost = { phases: [], planBytes: 0 };
  const wasm = wasmBackend();
  const metered: Backend = {
    ...wasm,
    load: (plan) => {
      cost.planBytes = Math.max(cost.planBytes, plan.bytes);
      return wasm.load(plan);
    },
  };
  const host: Host = {
    readFile: async ({ path = '' }) => readFileSync(path),
    fetchFile: () => Promise.reject(new Error('Generated files need no download')),
    // The one way to hand a run its back end.
    openGpu: async () => metered,
  };
  const files = Object.entries(paths).map(([role, path]) => [
    role,
    { name: basename(path), path, sha256: '' },
  ]);
  const source = { kind: 'files', files: Object.fromEntries(files) } as DataCell['source'];
  const cell: RunCell = {
    type: 'run',
    id: 'run',
    data: 'data',
    method: method.id,
    preset: 'quick',
    settings,
    seed: 0,
    backend: 'webgpu',
    baselines: [],
  };

  let started = cpuMilliseconds();
  const end = (name: string): void => {
    const bytes = 1024 * process.resourceUsage().maxRSS - idleBytes;
    cost.phases.push({ name, milliseconds: cpuMilliseconds() - started, bytes });
    started = cpuMilliseconds();
  };
  const loaded = await loadData({ type: 'data', id: 'data', source, target, controls }, method.task, host);
  end('read');
  using run = await Run.open(cell, method, loaded, host);
  end('split');
  await run.trainToEnd();
  end('fit');
  const { predictions, tables, files: texts } = await run.assess('full');
  end('assess');
  for (const [name, table] of Object.entries({ predictions, ...tables }))
    writeFileSync(join(job.out, `${name}.csv`), writeCsv(table));
  for (const [name, text] of Object.entries(texts ?? {})) writeFileSync(join(job.out, name), text);
  end('write');
  return cost;
}

const costs: Cost[] = [];
for (const input of job.inputs) {
  globalThis.gc?.();
  costs.push(await costOf(input));
}
console.log(JSON.stringify(costs));
