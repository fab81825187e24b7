import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { InputError } from '../data/errors';
import { threadListener, Threads } from '../engine';

const MOST_THREADS = 64;
const SOURCE = `import('node:worker_threads').then(({ parentPort }) => parentPort.on('message', (${String(threadListener)})()))`;

function countAskedFor(): number {
  const asked = process.env.CREDENCE_THREADS?.trim();
  if (!asked) return Threads.countFor(availableParallelism());
  const count = Number(asked);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_THREADS) return count;
  throw new InputError(
    `CREDENCE_THREADS is "${asked}", but must be a whole number from 1 to ${MOST_THREADS}`,
  );
}

export function nodeThreads(count = countAskedFor()): Threads {
  return new Threads(count, () => {
    const worker = new Worker(SOURCE, { eval: true, execArgv: [] });
    // The others do the work of a thread that cannot start.
    worker.on('error', () => {});
    worker.unref();
    return worker;
  });
}
