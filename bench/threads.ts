// What the other cores add to the training of some demos.
import { availableParallelism } from 'node:os';
import { nodeHost } from '../src/cli/host';
import { methodById } from '../src/methods/registry';
import { dataCellOf, runCells } from '../src/notebook/document';
import { loadData } from '../src/notebook/load-data';
import { Run } from '../src/notebook/run';
import { demos } from '../src/ui/gallery/demos';

const DEMOS = ['graph-dgmrf', 'pfpf', 'envi', 'gcgp', 'redisc', 'flow-forecast', 'subgdiff'];
const MILLISECONDS_EACH = 3000;
/** They compile, and let the engine optimise the code. */
const REPORTS_UNTIMED = 3;

/** The two runs take turns, report by report, so that a change in the machine's speed falls on both. */
async function gainOn(id: string): Promise<number> {
  const [{ notebook }] = demos.filter((demo) => demo.id === id);
  const [cell] = runCells(notebook);
  const [method, host] = [methodById(cell.method), nodeHost()];
  const loaded = await loadData(dataCellOf(notebook, cell), method.task, host, cell.seed);
  using alone = await Run.open({ ...cell, backend: 'wasm' }, method, loaded, { ...host, threads: undefined });
  using together = await Run.open({ ...cell, backend: 'wasm' }, method, loaded, host);
  const trainings = [alone.train(), together.train()];
  const times = [0, 0];
  for (let report = 0, isDone = false; !isDone && times[0] < MILLISECONDS_EACH; report++) {
    for (const [i, training] of trainings.entries()) {
      const started = performance.now();
      isDone = (await training.next()).done ?? false;
      if (report >= REPORTS_UNTIMED) times[i] += performance.now() - started;
    }
  }
  return times[0] / times[1];
}

export async function threadGain(): Promise<boolean> {
  console.log(
    `Training on ${nodeHost().threads?.count} threads beside one, with ${availableParallelism()} cores (at least 0.9)`,
  );
  let isMet = true;
  for (const id of DEMOS) {
    const gain = await gainOn(id);
    console.log(`  ${id}: ${gain.toFixed(2)} times as fast`);
    isMet &&= gain > 0.9;
  }
  return isMet;
}
