// The process that runs the cases. It ends itself if one works for too long.
import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { gpu } from '../backends';
import { outcomeOf } from './outcome';

/** Processor time, unlike the clock's, does not depend on what else the machine is doing. */
const seconds = () => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1e6;

const deadline = new Float64Array(new SharedArrayBuffer(8)).fill(Infinity);
const WATCH = `setInterval(() => {
  const { user, system } = process.cpuUsage();
  if ((user + system) / 1e6 > require('node:worker_threads').workerData[0]) process.kill(process.pid, 'SIGKILL');
}, 200)`;
new Worker(WATCH, { eval: true, workerData: deadline }).unref();

/** A run that has nothing to score yet gets so many times as long. */
const WAIT_FOR_A_MODEL = 4;
const host = { openGpu: async () => gpu };

const requests = on(process, 'message');
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.send('ready');
for await (const [{ given, enough, most }] of requests) {
  const started = seconds();
  deadline[0] = started + most;
  const isLate = (hasModel) => seconds() - started > (hasModel ? 1 : WAIT_FOR_A_MODEL) * enough;
  const outcome = await outcomeOf(given, host, isLate);
  deadline[0] = Infinity;
  process.send(outcome);
}
