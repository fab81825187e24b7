// What the other cores add, on the training steps of some demos.
import { availableParallelism } from 'node:os';
import { nodeHost } from '../src/cli/host';
import { nodeThreads } from '../src/cli/threads';
import { compile, matmul, normal, randomKey, wasmBackend, type Probe } from '../src/engine';
import { methodById } from '../src/methods/registry';
import { dataCellOf, runCells } from '../src/notebook/document';
import { loadData } from '../src/notebook/load-data';
import { Run } from '../src/notebook/run';
import { demos } from '../src/ui/gallery/demos';
import { inTurns } from './timing';

const DEMOS = ['graph-dgmrf', 'envi', 'gcgp', 'sig-vae', 'redisc', 'flow-forecast', 'subgdiff'];
const MILLISECONDS_A_ROUND = 200;

const product: Probe = (backend) =>
  compile(backend, undefined, () => {
    const x = normal(randomKey(0), [512, 512]);
    return { state: undefined, output: matmul(x, x) };
  });

async function probeOf(id: string): Promise<Probe> {
  const [{ notebook }] = demos.filter((demo) => demo.id === id);
  const [cell] = runCells(notebook);
  const [method, host] = [methodById(cell.method), nodeHost()];
  const loaded = await loadData(dataCellOf(notebook, cell), method.task, host, cell.seed);
  using run = await Run.open({ ...cell, backend: 'wasm' }, method, loaded, host);
  const { implementation, data, split, settings } = run.setup;
  return implementation.probe(method.task.problem(data, split), settings);
}

export async function threadGain(): Promise<boolean> {
  using threads = nodeThreads();
  console.log(
    `A step on ${threads.count} threads beside one, with ${availableParallelism()} cores (never much slower)`,
  );
  let isMet = true;
  for (const id of ['product', ...DEMOS]) {
    const probe = id === 'product' ? product : await probeOf(id);
    using alone = await probe(wasmBackend());
    using together = await probe(wasmBackend('float32', threads));
    const jobs = [alone, together].map((program) => () => program.run(1));
    const [rough] = await inTurns(jobs, 1);
    const [one, many] = await inTurns(jobs, Math.ceil(MILLISECONDS_A_ROUND / rough));
    console.log(
      `  ${id}: ${one.toFixed(2)} ms and ${many.toFixed(2)} ms, ${(one / many).toFixed(2)} times as fast`,
    );
    isMet &&= one / many > 0.9;
  }
  return isMet;
}
