// npm run bench -- scale [--only=TASK,METHOD,...]: what ten times the usual input costs, from the files to the answer.
import { sum } from 'd3';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { methods } from '../../src/methods/registry';
import { inTemporaryFolder } from '../built';
import { BRIEF, CASES, type Case } from './cases';
import type { Cost, Input, Job } from './measure';

const GROWTH = 10;
const MOST_GROWTH = 13;
const BUNDLE = 'build/scale';

function writeInput({ files, settings }: Case, size: number, folder: string): Input {
  const { files: byRole, target = [], controls = [] } = files(size);
  const paths = Object.entries(byRole).map(([role, { name, bytes }]) => {
    const path = join(folder, `${size}-${name}`);
    writeFileSync(path, bytes);
    return [role, path] as const;
  });
  return { paths: Object.fromEntries(paths), target, controls, settings: settings?.(size) ?? {} };
}

const timeOf = ({ phases }: Cost): number => sum(phases, ({ milliseconds }) => milliseconds);
const peakOf = ({ phases }: Cost): number => phases[phases.length - 1].bytes;
const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(0);

/** The usual size runs twice: first for its memory, and then for its time, which compiling the code would pad. */
function isLinear(method: string, [usual, large]: Input[], out: string, excuse?: string): boolean {
  const inputs = [usual, usual, large].map((input) => ({
    ...input,
    settings: { ...BRIEF[method], ...input.settings },
  }));
  const job: Job = { method, inputs, out };
  // A process starts with its parent's peak memory, so a small shell stays in between.
  const { status, stdout, stderr } = spawnSync(
    `"${process.execPath}" --expose-gc ${join(BUNDLE, 'measure.js')} && exit`,
    { shell: true, input: JSON.stringify(job), encoding: 'utf8' },
  );
  if (status !== 0) {
    console.log(`  ${method} failed: ${/^\w*Error.*/m.exec(stderr)?.[0] ?? stderr}`);
    return false;
  }
  const [cold, warm, long] = JSON.parse(stdout) as Cost[];
  const growth = [timeOf(long) / timeOf(warm), peakOf(long) / peakOf(cold), long.planBytes / warm.planBytes];
  const [time, memory, plan] = growth.map((ratio) => ratio.toFixed(1));
  const isMet = !growth.some((ratio) => ratio > MOST_GROWTH);
  console.log(
    `  ${method}: ${time} times the time, to ${(timeOf(long) / 1000).toFixed(1)} s; ${memory} times the memory, to ${megabytes(peakOf(long))} MB` +
      (long.planBytes ? `; ${plan} times the largest step` : '') +
      (isMet ? '' : `; ${excuse ?? 'MISSED'}`),
  );
  const phases = long.phases.map(
    ({ name, milliseconds, bytes }, i) =>
      `${name} ${warm.phases[i].milliseconds.toFixed(0)}→${milliseconds.toFixed(0)} ms ${megabytes(cold.phases[i].bytes)}→${megabytes(bytes)} MB`,
  );
  console.log(`      ${phases.join(', ')}`);
  return isMet || excuse !== undefined;
}

/** Returns whether every method met the target, or exceeds it only by its mathematics. */
export async function scale(): Promise<boolean> {
  const asked = process.argv.find((word) => word.startsWith('--only='))?.split(/[=,]/);
  await build({
    logLevel: 'warn',
    build: { ssr: true, outDir: BUNDLE, rolldownOptions: { input: { measure: 'bench/scale/measure.ts' } } },
  });
  return inTemporaryFolder((folder) => {
    let isMet = true;
    for (const each of CASES) {
      const { task, grows, usual, only, superlinear } = each;
      const ids = methods
        .filter((method) => method.task.id === task && (only?.includes(method.id) ?? true))
        .map(({ id }) => id)
        .filter((id) => !asked || asked.includes(task) || asked.includes(id));
      if (ids.length === 0) continue;
      console.log(
        `${task} from ${usual} to ${GROWTH * usual} ${grows}, in CPU time (at most ${MOST_GROWTH} times the cost)`,
      );
      const inputs = [usual, GROWTH * usual].map((size) => writeInput(each, size, folder));
      for (const id of ids) isMet = isLinear(id, inputs, folder, superlinear?.[id]) && isMet;
    }
    return isMet;
  });
}
